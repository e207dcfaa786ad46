#pragma once

#include <rdmood/base/number.h>

#include <algorithm>

namespace rdmood
{
/// Some points whose hull closes in on the origin, as in Gilbert, Johnson and Keerthi's method.
template <int dim>
class NearestSimplex
{
public:
  explicit NearestSimplex(const Vector<dim> &first) : nearest(first), corners{first} {}

  /// Adds a point, and keeps the corners of the part that is then nearest. Returns whether that is
  /// any nearer.
  bool add(const Vector<dim> &point)
  {
    NearestSimplex best = *this;
    bool is_nearer = false;
    for (int kept = (1 << size) - 1; kept >= 0 && best.size <= dim; --kept)
    {
      NearestSimplex part(point);
      for (int i = 0; i < size; ++i)
        if ((kept >> i & 1) != 0)
          part.corners[part.size++] = corners[i];
      if (part.project() && dot(part.nearest, part.nearest) < dot(best.nearest, best.nearest))
      {
        best = part;
        is_nearer = true;
      }
    }
    *this = best;
    return is_nearer;
  }

  /// Zero once the corners surround the origin.
  Vector<dim> nearest;

private:
  /// Finds the nearest point of the corners' plane. Returns whether it lies between them.
  bool project()
  {
    // Gram-Schmidt: side i is axis i plus shares[i][j] times each earlier axis j.
    std::array<Vector<dim>, dim> axes;
    std::array<Vector<dim>, dim> shares;
    Vector<dim> inverses;
    Vector<dim> steps;
    for (int i = 0; i + 1 < size; ++i)
    {
      axes[i] = corners[i + 1] - corners[0];
      const double square = dot(axes[i], axes[i]);
      for (int j = 0; j < i; ++j)
      {
        shares[i][j] = dot(axes[i], axes[j]) * inverses[j];
        axes[i] -= shares[i][j] * axes[j];
      }
      if (!(dot(axes[i], axes[i]) > 1e-20 * square))
        return false;
      inverses[i] = 1 / dot(axes[i], axes[i]);
      steps[i] = -dot(nearest, axes[i]) * inverses[i];
      nearest += steps[i] * axes[i];
    }
    if (size > dim)
      nearest = {};

    double rest = 1;
    for (int i = size - 2; i >= 0; --i)
    {
      if (steps[i] < 0)
        return false;
      rest -= steps[i];
      for (int j = 0; j < i; ++j)
        steps[j] -= steps[i] * shares[i][j];
    }
    return rest >= 0;
  }

  std::array<Vector<dim>, dim + 1> corners;
  int size = 1;
};

/// Whether the origin lies within `slack` times their diameter, or within `noise`, of the hull of
/// point(0), ..., point(count - 1).
template <int dim, typename Points>
bool is_near_hull(const int count, const Points &point, const double slack, const double noise = 0)
{
  NearestSimplex<dim> simplex(point(0));
  while (dot(simplex.nearest, simplex.nearest) != 0)
  {
    const Vector<dim> &nearest = simplex.nearest;
    Vector<dim> foremost = point(0);
    for (int i = 1; i < count; ++i)
      if (const Vector<dim> next = point(i); dot(next, nearest) < dot(foremost, nearest))
        foremost = next;
    if (dot(foremost, nearest) >= (1 - 1e-12) * dot(nearest, nearest) || !simplex.add(foremost))
      break;
  }

  // A flat hull can hold the origin only up to rounding.
  const double allowed = std::max(slack * slack, 1e-28);
  const double square = dot(simplex.nearest, simplex.nearest);
  for (int i = 0; square > noise * noise && i < count; ++i)
    for (int j = 0; j < i; ++j)
      if (const Vector<dim> side = point(i) - point(j); square <= allowed * dot(side, side))
        return true;
  return square <= noise * noise;
}
} // namespace rdmood
