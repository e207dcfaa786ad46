#pragma once

#include <rdmood/mood/cell_gradients.h>
#include <rdmood/mood/maximum_principle.h>

namespace rdmood
{
enum class SteepWave
{
  none,
  /// Galerkin would smear it and send noise ahead, even without breaking a bound.
  shock,
  /// A subsonic fan that has only just opened, unless it is smooth. The jump terms would round
  /// its corners for good.
  fan
};

/// Across a thin cell, a slight shear has a gradient that would hide a shock along it. This takes
/// the changes of the velocity over the longest altitude for its square. In round cells it is more.
template <int dim>
double square_along_cell(const RecordOf<dim> *primitives, const Index *vertices,
                         const std::array<Vector<dim>, dim + 1> &slopes)
{
  Vector<dim> mean{};
  double least_slope = HUGE_VAL;
  for (int v = 0; v <= dim; ++v)
  {
    mean += 1. / (dim + 1) * vector_part(to_vector<dim + 2>(primitives[vertices[v]]));
    least_slope = std::min(least_slope, dot(slopes[v], slopes[v]));
  }
  double changes = 0;
  for (int v = 0; v <= dim; ++v)
  {
    const Vector<dim> change = vector_part(to_vector<dim + 2>(primitives[vertices[v]])) - mean;
    changes += dot(change, change);
  }
  return 4 * least_slope * changes;
}

/// The velocity's divergence; or zero if it is rounding, or less than half of the gradient, as in a
/// vortex or a shear layer.
template <int dim>
RDMOOD_INLINE double acoustic_divergence(const RecordOf<dim> *primitives, const Index *vertices,
                                         const std::array<Vector<dim>, dim + 1> &slopes)
{
  double divergence = 0;
  double squares = 0;
  for (int d = 0; d < dim; ++d)
  {
    RecordOf<dim> derivative{};
    for (int v = 0; v <= dim; ++v)
      derivative += slopes[v][d] * primitives[vertices[v]];
    const Vector<dim> of_velocity = vector_part(to_vector<dim + 2>(derivative));
    divergence += of_velocity[d];
    squares += dot(of_velocity, of_velocity);
  }

  const Primitives<dim> w = to_vector<dim + 2>(primitives[vertices[0]]);
  const double speeds = dot(vector_part(w), vector_part(w)) + w[dim + 1] / w[0];
  const double noise = rounding_share * rounding_share * speeds * dot(slopes[0], slopes[0]);
  const auto outweighs = [&](const double square)
  { return 4 * divergence * divergence > (1 + rounding_share) * square + noise; };
  return outweighs(squares) || outweighs(square_along_cell<dim>(primitives, vertices, slopes))
             ? divergence
             : 0;
}

/// What a cell holds, given the range of its primitives. A steep vortex is neither kind: its
/// velocity turns, where that of an acoustic wave converges or spreads.
template <int dim>
RDMOOD_INLINE SteepWave steep_wave(const RangeOf<dim> &range, const double shock_ratio,
                                   const RecordOf<dim> *primitives, const Index *vertices,
                                   const std::array<Vector<dim>, dim + 1> &slopes)
{
  // Cold gas has pressure ratios that mean nothing, so the density must vary too.
  const RecordOf<dim> &low = range.low;
  const RecordOf<dim> &high = range.high;
  if (!(shock_ratio > 0 && high[dim + 1] > shock_ratio * low[dim + 1] &&
        high[0] * high[0] > shock_ratio * low[0] * low[0]))
    return SteepWave::none;

  const double divergence = acoustic_divergence<dim>(primitives, vertices, slopes);
  if (divergence == 0)
    return SteepWave::none;
  if (divergence < 0)
    return SteepWave::shock;

  Vector<dim> velocity{};
  for (int v = 0; v <= dim; ++v)
    velocity += 1. / (dim + 1) * vector_part(to_vector<dim + 2>(primitives[vertices[v]]));
  const bool is_slow = high[0] * dot(velocity, velocity) < high[dim + 1];
  return is_slow && high[dim + 1] > shock_ratio * std::sqrt(shock_ratio) * low[dim + 1]
             ? SteepWave::fan
             : SteepWave::none;
}

/// A cell in a resolved wave holds about a third of the pressure ratio of the cells around it, in
/// logarithms. One in a shock holds more.
template <int dim>
bool is_abrupt(const RangeOf<dim> &range, const RangeOf<dim> &bounds)
{
  constexpr double share = 0.42;
  return std::log(range.high[dim + 1] / range.low[dim + 1]) >=
         share * std::log(bounds.high[dim + 1] / bounds.low[dim + 1]);
}

/// A shock's tails count as part of it in so many passes of the cascade. In later ones, demotion
/// would spread into a smooth compression beside it.
inline constexpr int tail_passes = 2;
} // namespace rdmood
