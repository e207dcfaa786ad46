#pragma once

#include <rdmood/mesh/cell.h>

namespace rdmood
{
/// The length h in the jump terms of a face: the mean of the two altitudes.
template <int dim>
double jump_length(const CellGeometry<dim> &own, const int face, const CellGeometry<dim> &other,
                   const int twin)
{
  const Vector<dim> normal = own.outer_normal(face);
  double h = 0.5 * (own.altitude(face) + other.altitude(twin));

  // Beside a far smaller or an obtuse cell, that would make the jump terms too stiff for the step.
  constexpr double steepest_slope = 1.3;
  for (int v = 0; v <= dim; ++v)
    for (const CellGeometry<dim> *cell : {&own, &other})
      h = std::min(h, steepest_slope / std::abs(dot(cell->gradient(v), normal)));
  return h;
}
} // namespace rdmood
