#include <rdmood/base/instantiate.h>
#include <rdmood/physics/characteristics.h>
#include <rdmood/residual/cell_flux.h>
#include <rdmood/residual/flux_correction.h>
#include <rdmood/residual/net_viscosity.h>

namespace rdmood
{
namespace
{
/// The front that each cell of a batch holds.
template <int dim, int degree>
class Front
{
public:
  RDMOOD_INLINE Front(const Gas<dim> &gas, const CellBatch<dim, degree> &cells,
                      const Local<dim, degree> &state, const Local<dim, degree> &primitives)
  {
    State<dim, Pack> sum{};
    for (const auto &value : state)
      sum += value;
    mean = gas.primitives(Pack(1. / state.size()) * sum);

    // The gradient of log(rho p). The small start gives a flat cell a direction of its own.
    normal = Pack(1e-9) * cells.normals[0];
    for (int v = 1; v <= dim; ++v)
    {
      const Primitives<dim, Pack> rise = primitives[v] - primitives[0];
      normal += (rise[0] / mean[0] + rise[dim + 1] / mean[dim + 1]) * cells.normals[v - 1];
    }
    const Pack length = norm(normal);
    for (int d = 0; d < dim; ++d)
      normal[d] = select(length > 0., normal[d] / length, Pack(d == 0 ? 1. : 0.));

    if constexpr (dim == 2)
    {
      const Pack strength = shock_strength(primitives);
      for (int v = 0; v <= dim; ++v)
      {
        const Vector<dim, Pack> side = cells.normal(v);
        const Pack projection = dot(side, normal);
        alongside[v] = strength * projection * projection / dot(side, side);
      }
    }
  }

  /// The share of an edge's viscosity that may be removed. Edges that run along a strong shock
  /// keep theirs: without it, a bow shock grows a carbuncle.
  RDMOOD_INLINE Pack removable_share(const NetEdge &edge) const
  {
    if constexpr (dim == 2)
      return 1. - alongside[3 - edge.a - edge.b];
    else
      return 1.;
  }

  Primitives<dim, Pack> mean;
  Vector<dim, Pack> normal;

private:
  /// Zero up to a pressure ratio of two, and then rising to one.
  RDMOOD_INLINE static Pack shock_strength(const Local<dim, degree> &primitives)
  {
    Pack low = primitives[0][dim + 1];
    Pack high = low;
    for (const auto &w : primitives)
    {
      low = smaller(low, w[dim + 1]);
      high = larger(high, w[dim + 1]);
    }
    return larger(Pack(0.), 1. - 2. * low / high);
  }

  /// For each side of the cell, the strength times its squared cosine with the front.
  std::array<Pack, dim + 1> alongside{};
};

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
  /// undershoot there; the pressure's alone would smear contacts.
  RDMOOD_INLINE Pack safe_share(const Gas<dim> &gas, const State<dim, Pack> &start,
                                const State<dim, Pack> &change) const
  {
    // A little room, so that rounding does not decide in a flat region.
    constexpr double room = 1 - 1e-4;
    const Pack spare_density = start[0] - room * smaller(density, start[0]);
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
} // namespace

template <int dim, int degree>
void FluxCorrection<dim, degree>::residual(const Gas<dim> &gas, const CellBatch<dim, degree> &cells,
                                           const FaceBatches<dim, degree> &faces,
                                           const Local<dim, degree> &own, const Field &state,
                                           const FlowValues<dim> &base, Local<dim, degree> &result)
{
  Local<dim, degree> primitives;
  Batches<dim, degree>::read(cells, base.primitives, primitives);
  const NetViscosity<dim, degree> viscosity(gas, cells, primitives);
  const Front<dim, degree> front(gas, cells, own, primitives);
  const Characteristics<dim, Pack> characteristics(gas, front.mean, front.normal);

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
      const State<dim, Pack> beyond = gather<dim + 2>(state.data(), points);
      bounds.include(characteristics.to_waves(beyond), gas.primitives(beyond));
    }

  CellFlux<dim, degree> flux;
  flux.from_control_values(gas, cells, own);
  std::array<Local<dim, degree>, dim + 1> along;
  for (std::size_t i = 0; i < own.size(); ++i)
  {
    result[i] = {};
    for (int v = 0; v <= dim; ++v)
      along[v][i] = flux.along_normal(v, i);
  }
  flux.add_inflow(result);

  // Rusanov's scheme moves U_i towards a mean of the Riemann fan between i and j. Moving that mean
  // by (U_i - U_j) / 2 would remove all viscosity.
  for (const NetEdge &edge : control_net<dim, degree>)
  {
    const int i = edge.i;
    const int j = edge.j;
    const Pack rate = 2. * viscosity(edge);
    const Pack time = 1. / rate;
    const State<dim, Pack> middle = Pack(0.5) * (own[i] + own[j]);
    const auto fan_i = middle - (edge.weight_i * time) * (along[edge.b][j] - along[edge.b][i]);
    const auto fan_j = middle - (edge.weight_j * time) * (along[edge.a][i] - along[edge.a][j]);

    const auto wanted = (0.5 * front.removable_share(edge)) * (waves[i] - waves[j]);
    State<dim, Pack> shift = characteristics.from_waves(bounds.limit_waves(
        wanted, characteristics.to_waves(fan_i), characteristics.to_waves(fan_j)));
    shift = smaller(bounds.safe_share(gas, fan_i, shift),
                    bounds.safe_share(gas, fan_j, Pack(-1.) * shift)) *
            shift;
    result[i] += rate * (own[i] - fan_i - shift);
    result[j] += rate * (own[j] - fan_j + shift);
  }
}

RDMOOD_INSTANTIATE(FluxCorrection);
} // namespace rdmood
