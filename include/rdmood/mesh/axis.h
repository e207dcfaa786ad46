#pragma once

#include <rdmood/mesh/cell_map.h>

#include <string>
#include <vector>

namespace rdmood
{
/// The radius that rounding may give a point on the axis of these cells.
template <int dim>
double axis_rounding(const std::vector<MeshCell<dim>> &cells)
{
  double extent = 0;
  for (const MeshCell<dim> &cell : cells)
    for (const MeshVertex<dim> &vertex : cell.vertices)
      extent = std::max(extent, norm(vertex.position));
  return 1e-10 * extent;
}

template <int dim>
bool lies_on_axis(const MeshCell<dim> &cell, const int face, const double tolerance)
{
  for (int v = 0; v < dim; ++v)
    if (std::abs(cell.vertices[face_vertex(dim, face, v)].position[dim - 1]) > tolerance)
      return false;
  return true;
}

/// Why a cell cannot be turned round the axis; empty if it can.
template <int dim>
std::string axis_fault(const CellMap<dim> &map, double tolerance);
} // namespace rdmood
