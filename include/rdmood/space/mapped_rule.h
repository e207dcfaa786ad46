#pragma once

#include <rdmood/element/quadrature.h>
#include <rdmood/mesh/cell_map.h>

namespace rdmood
{
/// A rule in a curved cell. Its weights sum to the cell's measure over the straight cell's.
template <int dim>
std::vector<QuadraturePoint> mapped_rule(std::vector<QuadraturePoint> rule, const CellMap<dim> &map,
                                         const int n_basis)
{
  for (QuadraturePoint &point : rule)
    point.weight *= map.geometry(point.coordinates).measure / map.chord.measure;
  set_projection(rule, n_basis);
  return rule;
}

/// A face's outer normal times its measure, as it would be if it were flat and like this point.
template <int dim>
Vector<dim> area_vector(const CellGeometry<dim> &geometry, const int face)
{
  return -double(dim) * geometry.normals[face];
}
} // namespace rdmood
