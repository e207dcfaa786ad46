#pragma once

#include <rdmood/base/detail/rounding.h>
#include <rdmood/element/control_net.h>
#include <rdmood/residual/detail/front_rules.h>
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
    tie_breaker = tie_share * mean[dim + 1] / mean[0];
    for (const Sample &w : primitives)
      include(w);
    strength = larger(Pack(0.), 1. - low[dim + 1] / high[dim + 1]);

    Pack lightest = mean[0];
    for (const Sample &w : primitives)
      lightest = smaller(lightest, w[0]);
    variation = larger(strength, 2. - 2. * lightest / mean[0]);
    const Pack sound = gas.sound_speed(mean);
    Pack inflow(0.);
    Pack most_inflow(0.);
    for (int v = 0; v <= dim; ++v)
    {
      const Pack part = dot(vector_part(mean - primitives[v]), cells.normal(v));
      inflow += part;
      most_inflow += abs(part) + front_rules::least_mach * sound * norm(cells.normal(v));
    }
    compression = front_rules::compression(inflow, most_inflow);

    normal = wave_normal = {{1.}};
    if constexpr (dim > 1)
    {
      const Vector<dim, Pack> found = direction(sound, cells, primitives);
      normal = unit(as_cell_sees(cells, found));
      wave_normal = degree > 1 ? normal : unit(found);
    }
    if constexpr (dim > 2)
      shear = main_axis(primitives, [&](const Vector<dim, Pack> &u)
                        { return u - dot(u, wave_normal) * wave_normal; });
  }

  /// Takes a state next to the cell into account, for the two sides of a shock.
  RDMOOD_INLINE void include(const Sample &w)
  {
    const auto height = [&](const Sample &of) { return of[dim + 1] + tie_breaker * of[0]; };
    const auto is_lower = clearly_exceeds(height(low), height(w));
    const auto is_higher = clearly_exceeds(height(w), height(high));
    low = select(is_lower, w, low);
    high = select(is_higher, w, high);
  }

  /// The share of the viscosity that a shock keeps. One that creeps across the control points sheds
  /// a wave at each, too long for the scheme to damp, unless it is spread over a cell. A fast one
  /// does not, and is steepened with a negative share, as far as the bounds allow.
  RDMOOD_INLINE Pack shock_share(const Gas<dim> &gas) const
  {
    using namespace front_rules;
    const Side<Pack> ahead{low[0], dot(vector_part(low), normal), low[dim + 1]};
    const Side<Pack> behind{high[0], dot(vector_part(high), normal), high[dim + 1]};
    const Pack sound = gas.sound_speed(high);
    const Pack slow = slowness(ahead, behind, sound);
    return compression * (kept_share<degree>(ahead, behind, sound) * slow -
                          steepened_share<degree>(strength) * (1. - slow));
  }

  Sample mean;
  /// Viscosity stays along the front with this normal.
  Vector<dim, Pack> normal;
  /// The waves are split along this one. If it were tilted like a thin cell's largest face, a plane
  /// wave along a stretched grid would be unstable.
  Vector<dim, Pack> wave_normal;

  /// Of the two tangents in three dimensions, the one along which the velocity varies most.
  Vector<dim, Pack> shear{};

  /// One less the cell's pressure ratio's inverse.
  Pack strength;
  /// That, or about the same for the density.
  Pack variation;

private:
  static constexpr double tiny = front_rules::tiny;
  /// Of the density in a state's height: it counts only among equal pressures.
  static constexpr double tie_share = 1e-6;
  /// Changes of the velocity below this Mach number give way to the gradient of log(rho p).
  static constexpr double hint_mach = 1e-3;
  /// Below this change of log(rho p) across a cell, rounding would turn its gradient.
  static constexpr double least_rise = 1e-6;
  /// Of the largest. Half a rectangle has two such faces once it is over twice as long as wide.
  static constexpr double large_face = 0.9;

  RDMOOD_INLINE static Vector<dim, Pack> unit(const Vector<dim, Pack> &vector)
  {
    const Pack length = norm(vector);
    return select(length > 0., (1. / length) * vector, Vector<dim, Pack>{{1.}});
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
      const auto is_farther = clearly_exceeds(square, size);
      farthest = select(is_farther, deviation, farthest);
      size = select(is_farther, square, size);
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
    Vector<dim, Pack> gradient{};
    for (int v = 1; v <= dim; ++v)
    {
      const Sample rise = primitives[v] - primitives[0];
      gradient += (rise[0] * mean[dim + 1] + rise[dim + 1] * mean[0]) * cells.normals[v - 1];
    }
    const Pack least = least_rise * mean[0] * mean[dim + 1];
    const auto is_flat =
        dot(gradient, gradient) < least * least * dot(cells.normals[0], cells.normals[0]);
    const Vector<dim, Pack> hint = unit(select(is_flat, cells.normals[0], gradient));
    const auto is_against = dot(axis, hint) < -rounding_share * sound;
    return axis + (hint_mach * select(is_against, -sound, sound)) * hint;
  }

  /// Of a cell's largest faces, the one that lies most nearly along a direction. At degree 1 it is
  /// the very largest, whose tilt keeps the viscosity that shocks need in thin cells.
  RDMOOD_INLINE static Vector<dim, Pack> nearest_large_face(const CellBatch<dim, degree> &cells,
                                                            const Vector<dim, Pack> &direction)
  {
    Vector<dim, Pack> largest = cells.normal(0);
    for (const Vector<dim, Pack> &face : cells.normals)
      largest = select(clearly_exceeds(dot(face, face), dot(largest, largest)), face, largest);
    const Pack least = large_face * large_face * dot(largest, largest);
    const Pack tie = rounding_share * sqrt(least * dot(direction, direction));
    Vector<dim, Pack> nearest = largest;
    for (int v = 0; degree > 1 && v <= dim; ++v)
    {
      const Vector<dim, Pack> face = cells.normal(v);
      const auto is_nearer = abs(dot(face, direction)) + tie < abs(dot(nearest, direction));
      nearest = select(is_nearer && dot(face, face) > least, face, nearest);
    }
    return nearest;
  }

  /// A thin cell resolves any wave across it. What it sees as a front lies along it, unless the
  /// wave runs straight across; and there the least tilt would cost much viscosity.
  RDMOOD_INLINE static Vector<dim, Pack> as_cell_sees(const CellBatch<dim, degree> &cells,
                                                      const Vector<dim, Pack> &direction)
  {
    const Vector<dim, Pack> thin = nearest_large_face(cells, direction);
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

  Pack tie_breaker;

  /// One where the gas converges, and zero where it spreads.
  Pack compression;
};
} // namespace rdmood
