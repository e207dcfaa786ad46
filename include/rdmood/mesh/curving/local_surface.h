#pragma once

#include <rdmood/base/number.h>

#include <vector>

namespace rdmood
{
/// A smooth surface near some points, by least squares: the height over a plane is a polynomial of
/// degree 4, plus the terms that make it exact for spheres, cylinders and other quadrics. Terms
/// that the points cannot tell stay small.
class LocalSurface
{
public:
  struct Sample
  {
    Position<3> position;
    double weight;
  };

  /// The plane goes through `origin`. The samples must not lie in one line.
  LocalSurface(const Position<3> &origin, const Vector<3> &normal,
               const std::vector<Sample> &samples);

  /// From a point close by to the surface, along the plane's normal.
  Vector<3> offset(const Position<3> &point) const;

private:
  static constexpr int n_terms = 18;

  /// Coordinates in which the samples spread evenly, and the height.
  Vector<3> local(const Position<3> &point) const;
  static Vector<n_terms> terms(const Vector<3> &x);

  Position<3> origin;
  std::array<Vector<3>, 3> axes{};
  Vector<n_terms> coefficients{};
};
} // namespace rdmood
