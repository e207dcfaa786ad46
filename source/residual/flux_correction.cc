#include <rdmood/physics/characteristics.h>
#include <rdmood/residual/flux_correction.h>
#include <rdmood/residual/sharpening.h>

namespace rdmood
{
namespace
{
/// The extremes over the cell and over the neighbours' rows next to it.
template <int dim>
class StencilBounds
{
public:
  RDMOOD_INLINE void include(const State<dim, Pack> &waves, const Primitives<dim, Pack> &w)
  {
    for (int c = 0; c < dim + 2; ++c)
    {
      low[c] = smaller(low[c], waves[c]);
      high[c] = larger(high[c], waves[c]);
    }
    density = smaller(density, w[0]);
    pressure = smaller(pressure, w[dim + 1]);
    temperature = smaller(temperature, w[dim + 1] / w[0]);
  }

  /// The part of `wanted` that can be added to one state and taken from the other.
  RDMOOD_INLINE State<dim, Pack> limit_waves(const State<dim, Pack> &wanted,
                                             const State<dim, Pack> &gaining,
                                             const State<dim, Pack> &losing) const
  {
    const Pack zero(0.);
    State<dim, Pack> granted;
    for (int c = 0; c < dim + 2; ++c)
    {
      const Pack most = larger(zero, smaller(high[c] - gaining[c], losing[c] - low[c]));
      const Pack least = smaller(zero, larger(low[c] - gaining[c], losing[c] - high[c]));
      granted[c] = larger(least, smaller(most, wanted[c]));
    }
    return granted;
  }

  /// The share of a change that keeps the density above its least value, and the pressure or the
  /// temperature. Bounded waves alone do not: across a strong shock, the mean state's
  /// eigenvectors are far from those of the cold side. Either thermal bound prevents an
  /// undershoot there; the pressure's alone would smear contacts. The share `mixing` of the density
  /// stays in any case.
  RDMOOD_INLINE Pack safe_share(const Gas<dim> &gas, const State<dim, Pack> &start,
                                const State<dim, Pack> &change, const Pack &mixing) const
  { // A little room, so that rounding does not decide in a flat region. The share can magnify a
    // difference by the inverse of that room, in every stage.
    constexpr double room = 1 - 1e-3;
    const Pack spare_density =
        start[0] - larger(room * smaller(density, start[0]), mixing * start[0]);
    const Pack share = share_within(spare_density, spare_density + change[0]);
    const State<dim, Pack> end = start + share * change;
    const Pack end_pressure = gas.primitives(end)[dim + 1];
    if (all_of(end_pressure >= room * pressure))
      return share;

    // Both bounds are concave in the state, so the chord stays on the safe side.
    const Pack start_pressure = gas.primitives(start)[dim + 1];
    const Pack least_pressure = room * smaller(pressure, start_pressure);
    const Pack least_temperature = room * smaller(temperature, start_pressure / start[0]);
    return share *
           larger(share_within(start_pressure - least_pressure, end_pressure - least_pressure),
                  share_within(start_pressure - least_temperature * start[0],
                               end_pressure - least_temperature * end[0]));
  }

private:
  /// Where a linear function from `start` to `end` falls through zero; one if it does not.
  RDMOOD_INLINE static Pack share_within(const Pack &start, const Pack &end)
  {
    return select(end >= 0., Pack(1.), select(start > 0., start / (start - end), Pack(0.)));
  }

  static constexpr double infinity = std::numeric_limits<double>::infinity();
  static State<dim, Pack> uniform(const double value)
  {
    State<dim, Pack> result;
    result.entries.fill(value);
    return result;
  }

  State<dim, Pack> low = uniform(infinity);
  State<dim, Pack> high = uniform(-infinity);
  Pack density = infinity;
  Pack pressure = infinity;
  /// p / rho
  Pack temperature = infinity;
};

/// The pressure that carries an atmosphere makes no wave, and would only push the fans out of their
/// bounds. This moves it from their fluxes to the residual.
template <int dim, int degree>
void hide_weight(const Gas<dim> &gas, const CellBatch<dim, degree> &cells,
                 const PointWeights<dim, degree> &weights, const Stratification<dim> &layers,
                 std::array<Local<dim, degree>, dim + 1> &along, Local<dim, degree> &result)
{
  std::array<Pack, n_control_points(dim, degree)> pressures;
  for (std::size_t i = 0; i < pressures.size(); ++i)
  {
    const State<dim, Pack> filling = layers.filling(cells.points[i]);
    pressures[i] = gas.pressure(filling[0], filling[dim + 1]);
    for (int v = 0; v <= dim; ++v)
      for (int d = 0; d < dim; ++d)
        along[v][i][1 + d] += pressures[i] * cells.normal(v)[d];
  }
  for (const NetEdge &edge : control_net<dim, degree>)
    for (int d = 0; d < dim; ++d)
    {
      const Pack rise = pressures[edge.j] - pressures[edge.i];
      result[edge.i][1 + d] -= edge.weight_i * weights[edge.i] * rise * cells.normal(edge.b)[d];
      result[edge.j][1 + d] += edge.weight_j * weights[edge.j] * rise * cells.normal(edge.a)[d];
    }
}
} // namespace

template <int dim, int degree>
void FluxCorrection<dim, degree>::add_pairs(
    const Gas<dim> &gas, const CellBatch<dim, degree> &cells, const FaceBatches<dim, degree> &faces,
    const Local<dim, degree> &own, const FieldOf<dim> &state, const FlowValues<dim> &base,
    const CellFlux<dim, degree> &flux, const PointWeights<dim, degree> &weights,
    Local<dim, degree> &result, const Stratification<dim> &layers)
{
  Local<dim, degree> primitives;
  Batches<dim, degree>::read(cells, base.primitives, primitives);
  const NetViscosity<dim, degree> viscosity(gas, cells, primitives);
  const bool has_layers = layers.atmosphere != nullptr;
  for (std::size_t i = 0; has_layers && i < own.size(); ++i)
    primitives[i] = gas.primitives(own[i]);
  Front<dim, degree> front(gas, cells, own, primitives);
  const Characteristics<dim, Pack> characteristics(gas, front.mean, front.wave_normal, front.shear);

  StencilBounds<dim> bounds;
  Local<dim, degree> waves;
  for (std::size_t i = 0; i < own.size(); ++i)
  {
    waves[i] = characteristics.to_waves(own[i]);
    bounds.include(waves[i], primitives[i]);
  }
  for (const FaceBatch<dim, degree> &face : faces)
    for (const LaneIndices &points : face.first_row)
    {
      State<dim, Pack> beyond = gather<dim + 2>(state.data(), points);
      if (has_layers)
        beyond += layers.filling(points);
      const Primitives<dim, Pack> w = gas.primitives(beyond);
      bounds.include(characteristics.to_waves(beyond), w);
      front.include(w);
    }
  // Such a face has no jump terms.
  Pack::mask_type is_at_boundary(false);
  for (const FaceBatch<dim, degree> &face : faces)
    is_at_boundary = is_at_boundary || face.measure == 0.;
  const Sharpening<dim, degree> sharpening(gas, cells, front, waves, viscosity, weights,
                                           is_at_boundary);

  std::array<Local<dim, degree>, dim + 1> along;
  for (std::size_t i = 0; i < own.size(); ++i)
    for (int v = 0; v <= dim; ++v)
      along[v][i] = flux.along_normal(v, i);
  if (has_layers)
    hide_weight(gas, cells, weights, layers, along, result);

  const Pack mixing = front_rules::mixed_share(front.strength);

  // Rusanov's scheme moves U_i towards a mean of the Riemann fan between i and j. Moving that mean
  // by (U_i - U_j) / 2 would remove all viscosity.
  for (const NetEdge &edge : control_net<dim, degree>)
  {
    const int i = edge.i;
    const int j = edge.j;
    const Pack weight_i = edge.weight_i * weights[i];
    const Pack weight_j = edge.weight_j * weights[j];
    const Pack rate = 2. * viscosity(edge, weight_i, weight_j);
    const Pack time = 1. / rate;
    const State<dim, Pack> middle = Pack(0.5) * (own[i] + own[j]);
    const auto fan_i = middle - (weight_i * time) * (along[edge.b][j] - along[edge.b][i]);
    const auto fan_j = middle - (weight_j * time) * (along[edge.a][i] - along[edge.a][j]);

    const auto wanted = sharpening.wanted(edge, time);
    State<dim, Pack> shift = characteristics.from_waves(bounds.limit_waves(
        wanted, characteristics.to_waves(fan_i), characteristics.to_waves(fan_j)));
    shift = smaller(bounds.safe_share(gas, fan_i, shift, mixing),
                    bounds.safe_share(gas, fan_j, Pack(-1.) * shift, mixing)) *
            shift;
    result[i] += rate * (own[i] - fan_i - shift);
    result[j] += rate * (own[j] - fan_j + shift);
  }
}

RDMOOD_INSTANTIATE_ALL(FluxCorrection);
} // namespace rdmood
