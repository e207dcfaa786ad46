#include <rdmood/base/detail/rounding.h>
#include <rdmood/base/instantiate.h>
#include <rdmood/residual/detail/cell_samples.h>
#include <rdmood/space/detail/rough_cells.h>
#include <rdmood/space/exchange.h>
#include <rdmood/stepping/detail/potential_energy.h>

namespace rdmood
{
template <int dim>
bool has_potential(const DistributedMesh<dim> &mesh, const typename SourceTerms<dim>::Term &gravity)
{
  if (!gravity.value || gravity.depends_on_time)
    return false;
  unsigned int periodic = 0;
  for (const MeshCell<dim> &cell : mesh.cells)
    for (const MeshVertex<dim> &vertex : cell.vertices)
      periodic |= vertex.shift;
  bool pulls_round = false;
  for (int d = 0; d < dim && gravity.is_constant; ++d)
    pulls_round = pulls_round || ((periodic >> d & 1U) != 0 && gravity.value({}, 0)[1 + d] != 0);
  return mesh.communicator.max(pulls_round ? 1 : 0) == 0;
}

template <int dim>
std::unique_ptr<PotentialEnergy<dim>>
PotentialEnergy<dim>::create(const Space<dim> &space, const Gas<dim> &gas,
                             const SourceTerms<dim> &sources,
                             const std::vector<BoundaryCondition<dim>> &conditions)
{
  const bool is_shut = std::all_of(conditions.begin(), conditions.end(),
                                   [](const auto &condition) { return is_closed(condition.type); });
  if (!is_shut || !sources.others.empty() || !sources.gravity.is_constant ||
      !has_potential(space.mesh, sources.gravity))
    return nullptr;
  return std::make_unique<PotentialEnergy>(space, gas, vector_part(sources.gravity.value({}, 0)));
}

template <int dim>
PotentialEnergy<dim>::PotentialEnergy(const Space<dim> &space, const Gas<dim> &gas,
                                      const Vector<dim> &gravity)
    : space(space), gas(gas), weights(space.make_field()), before(weights)
{
  // From a corner, since a far origin would magnify the rounding of the mass.
  const Region box = box_of(space.mesh);
  Position<dim> corner{};
  for (int d = 0; d < dim; ++d)
    corner[d] = gravity[d] > 0 ? box.axes[d].high : box.axes[d].low;
  const CellSamples<dim> samples(space);
  for (Index cell = 0; cell < space.mesh.n_owned; ++cell)
  {
    const double *weight = &samples.weights[samples.starts[cell]];
    for (const QuadraturePoint &point : samples.rule_of(cell))
    {
      const double potential =
          *weight++ * dot(gravity, corner - space.mesh.map(cell).position(point.coordinates));
      for (int i = 0; i < space.lattice.size; ++i)
        weights[space.points(cell)[i]][0] += point.basis[i] * potential;
    }
  }
  ExchangeOf<dim>(space.halo_plan, space.communicator).sum(weights);
  for (Index point = 0; point < space.n_points; ++point)
  {
    weights[point][0] *= space.inverse_measure[point];
    weights[point][dim + 1] = 1;
  }
}

template <int dim>
double PotentialEnergy<dim>::supply(Sources<dim> &sources, const double time) const
{
  sources.set_time(time);
  RecordOf<dim> sum{};
  for (Index cell = 0; cell < space.mesh.n_owned; ++cell)
    for (int i = 0; i < space.lattice.size; ++i)
      sum += weights[space.points(cell)[i]] * sources.integral(cell, i);
  return sum[0] + sum[dim + 1];
}

template <int dim>
void PotentialEnergy<dim>::end_step(FieldOf<dim> &state, Sources<dim> &sources, const double start,
                                    const double dt)
{
  // Of a point's heat, in a step. Only gas that is far colder than a cell is high comes near it.
  constexpr double most_payment = 0.1;
  const auto heat = [&](const Index point)
  {
    const Primitives<dim> w = gas.primitives(to_vector<dim + 2>(state[point]));
    return gas.energy(w[0], w[dim + 1]);
  };
  const auto activity = [&](const Index point)
  {
    return rounding_share +
           std::abs(state[point][0] - before[point][0]) / (state[point][0] + before[point][0]);
  };

  std::array<double, 2> sums{};
  auto &[gain, payers] = sums;
  // Simpson's rule is also that of the default Runge-Kutta method.
  for (const double share : {0., 0.5, 1.})
    if (sources.terms.rates.value)
      gain -= dt * (share == 0.5 ? 4 : 1) / 6 * supply(sources, start + share * dt);
  for (Index point = 0; point < space.n_active; ++point)
  {
    const RecordOf<dim> change = weights[point] * (state[point] - before[point]);
    gain += space.own_measure[point] * (change[0] + change[dim + 1]);
    payers += space.own_measure[point] * activity(point) * heat(point);
  }
  space.communicator.reduce(sums.data(), sums.size(), MPI_SUM);
  for (Index point = 0; point < space.n_points; ++point)
    state[point][dim + 1] -=
        std::clamp(gain / payers * activity(point), -most_payment, most_payment) * heat(point);
}

RDMOOD_INSTANTIATE_FUNCTION(has_potential);
RDMOOD_INSTANTIATE_DIMS(PotentialEnergy);
} // namespace rdmood
