#pragma once

#include <rdmood/element/bernstein.h>

#include <vector>

namespace rdmood
{
struct QuadraturePoint
{
  bernstein::Barycentric coordinates;
  /// The weights of a rule sum to one.
  double weight;
  /// The value of each basis function.
  std::array<double, max_control_points> basis;
};

/// A rule for data that is no polynomial: exact to degree 2 * degree + 5, with inner points only.
template <int dim>
std::vector<QuadraturePoint> sampling_rule(int degree);
} // namespace rdmood
