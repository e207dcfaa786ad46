#pragma once

#include <rdmood/space/space.h>

#include <limits>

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

/// What a symmetry multiplies a face's jump terms by: the least mean weight of its control points
/// in both cells. With the face's own, they would be too stiff for the light points on the axis.
template <int dim>
double jump_weight(const Space<dim> &space, const Corner face, const Corner twin)
{
  if (!space.mesh.is_revolved())
    return 1;
  double least = std::numeric_limits<double>::infinity();
  for (const Corner &side : {face, twin})
  {
    const SimplexWeight<dim> weight = space.mesh.map(side.cell).chord_weight();
    for (int i = 0; i < space.lattice.size; ++i)
      if (space.lattice[i][side.vertex] == 0)
        least = std::min(least, weight.mean(space.lattice[i]));
  }
  return least;
}
} // namespace rdmood
