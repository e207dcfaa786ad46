#include <rdmood/base/detail/rounding.h>
#include <rdmood/base/instantiate.h>
#include <rdmood/residual/detail/balance.h>
#include <rdmood/residual/residuals.h>
#include <rdmood/space/exchange.h>

namespace rdmood
{
namespace
{
/// Gas that is thinner than this share of the atmosphere takes less of the errors. So they vanish
/// with the state, and a short step stays admissible.
constexpr double whole_share = 0.9;

/// An interface would leave its image behind. So its errors fade as soon as the density there has
/// changed by this share of its jump.
constexpr double moved_share = 1e-3;

/// Of the pressure's, in logarithms. An isothermal atmosphere's density has one.
constexpr double smooth_density_ratio = 2;

/// Mass and energy sum to zero over a cell, and so need one share for all of it. The momentum holds
/// the pressure on the cell's faces, which cancels only if a point has one share in all its cells.
template <int dim>
RDMOOD_INLINE RecordOf<dim> slot_shares(const double of_cell, const double of_point)
{
  RecordOf<dim> shares = filled<dim>(of_point);
  shares[0] = shares[dim + 1] = of_cell;
  return shares;
}

template <int dim>
std::vector<BoundaryCondition<dim>> with_outside(std::vector<BoundaryCondition<dim>> conditions,
                                                 const FlowFunction<dim> &flow)
{
  for (BoundaryCondition<dim> &condition : conditions)
    if (condition.outside)
      condition = {condition.type, [flow](const Position<dim> &x, double) { return flow(x); }};
  return conditions;
}
} // namespace

template <int dim>
template <int degree>
Balance<dim>::Balance(const Residuals<dim, degree> &residuals)
    : space(residuals.space), gas(residuals.gas),
      atmosphere(project_finely(space, gas, residuals.sources->terms.atmosphere.flow,
                                residuals.sources->terms.atmosphere.enclose,
                                residuals.sources->terms.atmosphere.jumps)),
      boundary(space, gas,
               with_outside(residuals.boundary_faces.conditions,
                            residuals.sources->terms.atmosphere.flow)),
      errors(std::size_t(space.mesh.n_owned) * space.lattice.size),
      galerkin_sums(space.make_field()), predictor_sums(galerkin_sums), shares(space.n_active)
{
  SourceTerms<dim> gravity;
  gravity.gravity = residuals.sources->terms.gravity;
  Residuals<dim, degree> at_rest(space, gas, residuals.settings, boundary,
                                 std::make_shared<Sources<dim>>(space, gravity));
  at_rest.set_base(atmosphere);
  find_interfaces();
  measure_kernels(at_rest);
  measure_terms(at_rest.terms);
}

template <int dim>
template <int degree>
void Balance<dim>::measure_kernels(const Residuals<dim, degree> &at_rest)
{
  using Values = Local<dim, degree>;
  const CellSchemes<dim, degree> &schemes = *at_rest.schemes;
  for (Index batch = 0; batch < at_rest.batches.cells.size(); ++batch)
  {
    const CellBatch<dim, degree> &cells = at_rest.batches.cells[batch];
    const FaceBatches<dim, degree> &faces = at_rest.batches.faces[batch];
    const LaneIndices numbers = at_rest.batches.numbers(batch);
    const Stratification<dim> layers = layers_in(numbers, atmosphere);
    Values own;
    Values result;
    const auto keep = [&](RecordOf<dim> Errors::*level, const double sign)
    {
      for (std::size_t i = 0; i < result.size(); ++i)
        to_records(result[i],
                   [&](const int lane, const RecordOf<dim> &record)
                   {
                     if (numbers[lane] == batch * lanes + lane)
                       errors[numbers[lane] * result.size() + i].*level += sign * record;
                   });
    };
    const bool is_convex = at_rest.settings.is_convex(Level::limited);
    CellFlux<dim, degree> flux;
    at_rest.batches.read(cells, atmosphere, own);
    at_rest.galerkin(cells, faces, own, atmosphere, flux, result);
    keep(&Errors::galerkin, 1);
    schemes.predict(batch, flux, result);
    at_rest.batches.add(cells, at_rest.batches.filled_lanes[batch], result, predictor_sums);
    schemes.parachute(cells, own, at_rest.base, result, layers);
    keep(&Errors::parachute, 1);
    if (!is_convex)
      schemes.galerkin(cells, flux, result);
    keep(&Errors::limiter, -1);
    if (is_convex)
      schemes.flux_correction(cells, faces, own, atmosphere, at_rest.base, result, layers);
    else
      schemes.rusanov(cells, layers.filled(cells, own), flux, at_rest.base, result);
    keep(&Errors::limiter, 1);

    Values pull{};
    at_rest.prepare_for_psi(numbers, cells, atmosphere, 1, pull);
    const PointWeights<dim, degree> weights = schemes.point_weights(cells);
    for (std::size_t i = 0; i < result.size(); ++i)
      result[i] = 1. / weights[i] * (double(result.size()) / cells.measure * result[i] - pull[i]);
    keep(&Errors::psi_rate, 1);
  }
}

template <int dim>
void Balance<dim>::measure_terms(const TermList<dim> &terms)
{
  FieldOf<dim> sum = space.make_field();

  for (Index cell = 0; cell < space.mesh.n_owned; ++cell)
  {
    const auto keep = [&](RecordOf<dim> Errors::*level)
    {
      for (int i = 0; i < space.lattice.size; ++i)
        errors[std::size_t(cell) * space.lattice.size + i].*level +=
            std::exchange(sum[space.points(cell)[i]], RecordOf<dim>{});
    };
    const Cells one_cell{cell};
    for (const auto &entry : terms.entries())
      if (entry.acts_on[cell])
        entry.term->add_high_order(one_cell, atmosphere, 1, sum, &predictor_sums);
    keep(&Errors::galerkin);

    terms.add_convex(one_cell, atmosphere, 1, sum);
    keep(&Errors::parachute);
    for (int i = 0; i < space.lattice.size; ++i)
      galerkin_sums[space.points(cell)[i]] +=
          errors[std::size_t(cell) * space.lattice.size + i].galerkin;
  }
}

template <int dim>
void Balance<dim>::find_interfaces()
{
  FieldOf<dim> jumps = space.make_field();
  const auto gas_at = [&](const Index point)
  { return gas.primitives(to_vector<dim + 2>(atmosphere[point])); };
  for (Index cell = 0; cell < space.mesh.n_owned; ++cell)
  {
    RecordOf<dim> low = filled<dim>(HUGE_VAL);
    RecordOf<dim> high{};
    for (int i = 0; i < space.lattice.size; ++i)
    {
      low = smaller(low, to_record(gas_at(space.points(cell)[i])));
      high = larger(high, to_record(gas_at(space.points(cell)[i])));
    }
    pressure_ratios.push_back(high[dim + 1] / low[dim + 1]);
    const double jump =
        std::log(high[0] / low[0]) - smooth_density_ratio * std::log(pressure_ratios.back());
    for (int i = 0; jump > rounding_share && i < space.lattice.size; ++i)
      jumps[space.points(cell)[i]][0] += jump;
  }
  fullest.assign(space.mesh.n_owned, RecordOf<dim>{});
  for (Index cell = 0; cell < space.mesh.n_owned; ++cell)
    for (const Index vertex : space.mesh.connectivity.vertices(cell))
      for (const Corner &corner : space.mesh.connectivity.around(vertex))
        for (int i = 0; i < space.lattice.size; ++i)
          fullest[cell] = larger(fullest[cell], atmosphere[space.points(corner.cell)[i]]);
  ExchangeOf<dim>(space.halo_plan, space.communicator).sum(jumps);
  for (Index point = 0; point < space.n_points; ++point)
    inverses.push_back({{1 / gas_at(point)[0], 1 / gas_at(point)[dim + 1],
                         jumps[point][0] > 0 ? 1 / jumps[point][0] : 0}});
}

template <int dim>
RDMOOD_INLINE double Balance<dim>::share_at(const Index point, const FieldOf<dim> &state) const
{
  const Primitives<dim> w = gas.primitives(to_vector<dim + 2>(state[point]));
  const double density = w[0] * inverses[point][0];
  const double moved = std::abs(density - 1) * inverses[point][2] * (1 / moved_share);
  return std::clamp(
      std::min(std::min(density, w[dim + 1] * inverses[point][1]) * (1 / whole_share), 2 - moved),
      0., 1.);
}

template <int dim>
double Balance<dim>::least_share(const Index cell, const FieldOf<dim> &state) const
{
  double least = 1;
  for (int i = 0; i < space.lattice.size; ++i)
    least = std::min(least, share_at(space.points(cell)[i], state));
  return least;
}

template <int dim>
void Balance<dim>::subtract(RecordOf<dim> Errors::*level, const Cells &cells,
                            const FieldOf<dim> &state, const double factor,
                            FieldOf<dim> &residual) const
{
  const int size = space.lattice.size;
  for (const Index cell : cells)
  {
    const Index *points = space.points(cell);
    std::array<double, max_control_points> own;
    double least = 1;
    for (int i = 0; i < size; ++i)
      least = std::min(least, own[i] = share_at(points[i], state));
    for (int i = 0; i < size; ++i)
      residual[points[i]] -=
          factor * slot_shares<dim>(least, own[i]) * (errors[std::size_t(cell) * size + i].*level);
  }
}

template <int dim>
void Balance<dim>::add_high_order(const Cells &cells, const FieldOf<dim> &state,
                                  const double factor, FieldOf<dim> &residual,
                                  FieldOf<dim> *predictor) const
{
  if (cells.size() < space.mesh.n_owned)
    return subtract(&Errors::galerkin, cells, state, factor, residual);
  // By points, and then by cells only where the shares differ.
  double least_of_all = 1;
  for (Index point = 0; point < space.n_active; ++point)
  {
    least_of_all = std::min(least_of_all, shares[point] = share_at(point, state));
    residual[point] -= factor * shares[point] * galerkin_sums[point];
    if (predictor != nullptr)
      (*predictor)[point] -= shares[point] * predictor_sums[point];
  }
  const int size = space.lattice.size;
  for (Index cell = 0; least_of_all < 1 && cell < space.mesh.n_owned; ++cell)
  {
    const Index *points = space.points(cell);
    double least = 1;
    for (int i = 0; i < size; ++i)
      least = std::min(least, shares[points[i]]);
    for (int i = 0; i < size && least < 1; ++i)
      if (shares[points[i]] > least)
        residual[points[i]] += factor * slot_shares<dim>(shares[points[i]] - least, 0) *
                               errors[std::size_t(cell) * size + i].galerkin;
  }
}

template <int dim>
Stratification<dim> Balance<dim>::layers_in(const LaneIndices &cells,
                                            const FieldOf<dim> &state) const
{
  return {atmosphere.data(), Pack([&](const auto lane) { return least_share(cells[lane], state); }),
          gather<dim + 2>(fullest.data(), cells)};
}

template <int dim>
void Balance<dim>::add_projection(const Index cell, const FieldOf<dim> &state,
                                  CellValues &values) const
{
  const double share = least_share(cell, state);
  for (int i = 0; i < space.lattice.size; ++i)
    values[i] += share * errors[std::size_t(cell) * space.lattice.size + i].psi_rate;
}

template <int dim>
State<dim> Balance<dim>::boundary_flux(const Face &face, const int point,
                                       const FieldOf<dim> &state) const
{
  if (boundary.type(face) == BoundaryType::wall)
    return {};
  const Face &twin = *std::partition_point(
      boundary.faces.begin(), boundary.faces.end(),
      [&](const Face &other)
      { return std::tie(other.cell, other.number) < std::tie(face.cell, face.number); });
  State<dim> flux =
      -least_share(face.cell, state) *
      boundary.flux(twin, point, boundary.inside(twin, point, atmosphere), atmosphere);
  std::fill_n(&flux[1], dim, 0.);
  return flux;
}

RDMOOD_INSTANTIATE_DIMS(Balance);
#define RDMOOD_BALANCES(dim)                                                                       \
  template Balance<dim>::Balance(const Residuals<dim, 1> &);                                       \
  template Balance<dim>::Balance(const Residuals<dim, 2> &);                                       \
  template Balance<dim>::Balance(const Residuals<dim, 3> &)
RDMOOD_BALANCES(1);
RDMOOD_BALANCES(2);
RDMOOD_BALANCES(3);
} // namespace rdmood
