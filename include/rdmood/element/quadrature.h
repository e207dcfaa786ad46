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
  /// What the value here adds to each control value of the L2 projection.
  std::array<double, max_control_points> projection;
};

/// A rule for data that is no polynomial: exact to degree 2 * degree + 4 or more, with inner
/// points only. Degrees 1 and 2 have the same points.
template <int dim>
std::vector<QuadraturePoint> sampling_rule(int degree);

/// A rule for the flux: exact to degree 2 * degree + 1.
template <int dim>
std::vector<QuadraturePoint> flux_rule(int degree);

/// A rule that is exact to degree 2 * order - 1, on a simplex of any dimension from 0 on. The
/// order is at most 7 on triangles, and 5 on tetrahedra.
std::vector<QuadraturePoint> simplex_rule(int dim, int degree, int order);

/// The order that measures a curved interval or triangle exactly.
inline constexpr int shape_order = 7;

/// A rule that measures a curved cell exactly, and integrates the gradients of its basis exactly.
std::vector<QuadraturePoint> curved_cell_rule(int dim, int degree);

/// Sets what each point adds to the projection, for a rule whose weights have changed.
void set_projection(std::vector<QuadraturePoint> &rule, int n_basis);
} // namespace rdmood
