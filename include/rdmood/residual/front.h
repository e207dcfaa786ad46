#pragma once

#include <rdmood/element/control_net.h>
#include <rdmood/space/batches.h>

namespace rdmood
{
/// The front that each cell of a batch holds, and the viscosity that it cannot spare.
template <int dim, int degree>
class Front
{
public:
  using Values = Local<dim, degree>;
  using Sample = Primitives<dim, Pack>;

  RDMOOD_INLINE Front(const Gas<dim> &gas, const CellBatch<dim, degree> &cells, const Values &state,
                      const Values &primitives)
      : low(primitives[0]), high(low)
  {
    State<dim, Pack> sum{};
    for (const auto &value : state)
      sum += value;
    mean = gas.primitives(Pack(1. / state.size()) * sum);
    tie_breaker = 1e-6 * mean[dim + 1] / mean[0];
    for (const Sample &w : primitives)
      include(w);
    strength = larger(Pack(0.), 1. - low[dim + 1] / high[dim + 1]);

    // The floor keeps rounding from deciding where the velocity is uniform.
    const Pack sound = gas.sound_speed(mean);
    Pack inflow(0.);
    Pack most_inflow(0.);
    for (int v = 0; v <= dim; ++v)
    {
      const Pack part = dot(vector_part(mean - primitives[v]), cells.normal(v));
      inflow += part;
      most_inflow += abs(part) + 5e-5 * sound * norm(cells.normal(v));
    }
    compression = within(10. * inflow / most_inflow, 1);

    normal[0] = 1.;
    if constexpr (dim > 1)
      normal = unit(as_cell_sees(cells, direction(sound, cells, primitives)));
    if constexpr (dim > 2)
      shear = main_axis(primitives,
                        [&](const Vector<dim, Pack> &u) { return u - dot(u, normal) * normal; });
  }

  /// Takes a state next to the cell into account, for the two sides of a shock.
  RDMOOD_INLINE void include(const Sample &w)
  {
    const auto height = [&](const Sample &of) { return of[dim + 1] + tie_breaker * of[0]; };
    const auto is_lower = height(w) < height(low);
    const auto is_higher = height(w) > height(high);
    for (int c = 0; c < dim + 2; ++c)
    {
      low[c] = select(is_lower, w[c], low[c]);
      high[c] = select(is_higher, w[c], high[c]);
    }
  }

  /// The share of the viscosity that a shock keeps. One that creeps across the control points sheds
  /// a wave at each, too long for the scheme to damp, unless it is spread over a cell. A fast one
  /// does not, and is steepened with a negative share, as far as the bounds allow.
  RDMOOD_INLINE Pack shock_share(const Gas<dim> &gas) const
  {
    const Pack ahead = dot(vector_part(low), normal);
    const Pack behind = dot(vector_part(high), normal);
    const Pack sound = gas.sound_speed(high);
    const Pack speed = (high[0] * behind - low[0] * ahead) / (high[0] - low[0] + tiny);
    const Pack slowing = (abs(ahead - speed) - abs(behind - speed)) / sound;
    const Pack slowness = 2. - 4. * abs(speed) / (abs(behind) + sound);

    // The momentum flux is nearly the same on both sides of a slow shock, but not of any jump.
    const Pack imbalance = abs(1. + (high[0] * behind * behind - low[0] * ahead * ahead) /
                                        (high[dim + 1] - low[dim + 1] + tiny));
    const Pack slow = within(slowness, 1) * within(2. - 2.5 * imbalance, 1);

    // doc/accuracy.md has what these shares trade.
    constexpr double most_kept = std::array{0.36, 0.57, 0.55}[degree - 1];
    constexpr double most_steepened = std::array{0.2, 0.2, 0.06}[degree - 1];
    const Pack share = within(2.5 * slowing, most_kept) * slow -
                       most_steepened * within(4. * strength, 1) * (1. - slow);
    return compression * share;
  }

  Sample mean;
  Vector<dim, Pack> normal;

  /// Of the two tangents in three dimensions, the one along which the velocity varies most.
  Vector<dim, Pack> shear{};

  /// One less the cell's pressure ratio's inverse.
  Pack strength;

private:
  static constexpr double tiny = 1e-300;

  RDMOOD_INLINE static Pack within(const Pack &value, const double most)
  {
    return smaller(larger(value, Pack(0.)), Pack(most));
  }

  RDMOOD_INLINE static Vector<dim, Pack> unit(const Vector<dim, Pack> &vector)
  {
    const Pack length = norm(vector);
    const Pack inverse = 1. / length;
    Vector<dim, Pack> result;
    for (int d = 0; d < dim; ++d)
      result[d] = select(length > 0., inverse * vector[d], Pack(d == 0 ? 1. : 0.));
    return result;
  }

  /// The direction in which a part of the velocity varies most, and about as long as that.
  template <typename Part>
  RDMOOD_INLINE Vector<dim, Pack> main_axis(const Values &primitives, const Part &part) const
  {
    Vector<dim, Pack> farthest{};
    Pack size(tiny);
    for (const Sample &w : primitives)
    {
      const auto deviation = part(vector_part(w - mean));
      const Pack square = dot(deviation, deviation);
      for (int d = 0; d < dim; ++d)
        farthest[d] = select(square > size, deviation[d], farthest[d]);
      size = larger(size, square);
    }
    farthest = (1. / size) * farthest;
    Vector<dim, Pack> axis{};
    for (const Sample &w : primitives)
      axis += dot(vector_part(w - mean), farthest) * vector_part(w - mean);
    return part(axis);
  }

  /// The velocity changes along a wave's normal, whatever the cell's shape. Where it does not
  /// change, the gradient of log(rho p) decides, and in a flat cell the cell itself.
  RDMOOD_INLINE Vector<dim, Pack> direction(const Pack &sound, const CellBatch<dim, degree> &cells,
                                            const Values &primitives) const
  {
    const Vector<dim, Pack> axis =
        main_axis(primitives, [](const Vector<dim, Pack> &u) { return u; });
    const Pack scale = mean[0] * mean[dim + 1];
    Vector<dim, Pack> gradient = (1e-9 * scale) * cells.normals[0];
    for (int v = 1; v <= dim; ++v)
    {
      const Sample rise = primitives[v] - primitives[0];
      gradient += (rise[0] * mean[dim + 1] + rise[dim + 1] * mean[0]) * cells.normals[v - 1];
    }
    const Pack hint = 1e-3 * sound;
    return axis + select(dot(axis, gradient) < 0., -hint, hint) * unit(gradient);
  }

  /// A thin cell resolves any wave across it. What it sees as a front lies along it, unless the
  /// wave runs straight across; and there the least tilt would cost much viscosity.
  RDMOOD_INLINE static Vector<dim, Pack> as_cell_sees(const CellBatch<dim, degree> &cells,
                                                      const Vector<dim, Pack> &direction)
  {
    Vector<dim, Pack> thin = cells.normal(0);
    for (const Vector<dim, Pack> &other : cells.normals)
    {
      const auto is_longer = dot(other, other) > dot(thin, thin);
      for (int d = 0; d < dim; ++d)
        thin[d] = select(is_longer, other[d], thin[d]);
    }
    const Pack inverse = 1. / dot(thin, thin);
    // The least altitude, over a length of the largest face.
    const Pack roundness =
        smaller(Pack(1.), cells.measure * inverse * (dim == 2 ? Pack(1.) : sqrt(norm(thin))));
    const Vector<dim, Pack> across = (dot(direction, thin) * inverse) * thin;
    const Pack seen_across = roundness * norm(across);
    const Pack share = seen_across / (seen_across + norm(direction - across) + tiny);
    return direction - (1. - larger(roundness, share)) * across;
  }

  /// The states with the lowest and the highest pressure.
  Sample low;
  Sample high;

  /// Among equal pressures the density decides, and not the rounding.
  Pack tie_breaker;

  /// One where the gas converges, and zero where it spreads.
  Pack compression;
};
} // namespace rdmood
