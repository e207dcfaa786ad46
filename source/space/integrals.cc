#include <rdmood/space/integrals.h>

namespace rdmood
{
template <int dim>
State<dim> totals(const Space<dim> &space, const FieldOf<dim> &state)
{
  // In blocks, since the totals are there to show conservation to the last digits.
  constexpr Index block = 512;
  RecordOf<dim> sum{};
  for (Index first = 0; first < space.n_active; first += block)
  {
    RecordOf<dim> part{};
    for (Index point = first; point < std::min(first + block, space.n_active); ++point)
      part += space.own_measure[point] * state[point];
    sum += part;
  }
  State<dim> result = to_vector<dim + 2>(sum);
  space.communicator.reduce(result.entries.data(), dim + 2, MPI_SUM);
  return result;
}

template <int dim>
State<dim> totals_for_output(const Space<dim> &space, const Gas<dim> &gas,
                             const FieldOf<dim> &state)
{
  State<dim> sums = totals(space, state);
  sums[dim + 1] -= gas.least_pressure() * space.total_measure;
  std::fill_n(&sums[1 + space.n_net_axes()], dim - space.n_net_axes(), 0);
  return sums;
}

template <int dim>
ErrorNorms<dim> error_norms(const Space<dim> &space, const Gas<dim> &gas, const FieldOf<dim> &state,
                            const FlowFunction<dim> &exact)
{
  return norms_of<dim>(space, gas, state,
                       [&](const Primitives<dim> &w, const Position<dim> &x)
                       { return w - exact(x); });
}

template <int dim>
ErrorNorms<dim> norms_of(const Space<dim> &space, const Gas<dim> &gas, const FieldOf<dim> &state,
                         const PointErrors<dim> &errors)
{
  const std::vector<QuadraturePoint> rule = sampling_rule<dim>(space.lattice.degree);
  ErrorNorms<dim> norms{};

  space.communicator.together(
      [&]
      {
        for (Index c = 0; c < space.mesh.n_owned; ++c)
        {
          const CellMap<dim> map = space.mesh.map(c);
          for (const QuadraturePoint &point : rule)
          {
            const double measure = map.measure_at(point.coordinates);
            const Primitives<dim> error =
                errors(gas.primitives(evaluate(space, state, c, point.basis)),
                       map.position(point.coordinates));
            for (int i = 0; i < dim + 2; ++i)
            {
              norms.l1[i] += measure * point.weight * std::abs(error[i]);
              norms.l2[i] += measure * point.weight * error[i] * error[i];
              norms.linf[i] = std::max(norms.linf[i], std::abs(error[i]));
            }
          }
        }
      });

  for (int i = 0; i < dim + 2; ++i)
  {
    norms.l1[i] = space.communicator.sum(norms.l1[i]) / space.total_measure;
    norms.l2[i] = std::sqrt(space.communicator.sum(norms.l2[i]) / space.total_measure);
    norms.linf[i] = space.communicator.max(norms.linf[i]);
  }
  return norms;
}

RDMOOD_INSTANTIATE_FUNCTION(totals);
RDMOOD_INSTANTIATE_FUNCTION(totals_for_output);
RDMOOD_INSTANTIATE_FUNCTION(norms_of);
RDMOOD_INSTANTIATE_FUNCTION(error_norms);
} // namespace rdmood
