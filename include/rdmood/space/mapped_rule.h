#pragma once

#include <rdmood/space/space.h>

namespace rdmood
{
/// A rule in a curved or revolved cell. Its weights sum to the cell's measure over the straight,
/// plane cell's.
template <int dim>
std::vector<QuadraturePoint> mapped_rule(std::vector<QuadraturePoint> rule, const CellMap<dim> &map,
                                         const int n_basis)
{
  // Tables take tiny entries for rounding, so the projection comes from weights of size one.
  const double size = map.chord_weight().mean({});
  for (QuadraturePoint &point : rule)
    point.weight *= map.measure_at(point.coordinates) / (map.chord.measure * size);
  set_projection(rule, n_basis);
  for (QuadraturePoint &point : rule)
    point.weight *= size;
  return rule;
}

/// A face's outer normal times its measure, as it would be if it were flat and like this point.
template <int dim>
Vector<dim> area_vector(const CellGeometry<dim> &geometry, const int face)
{
  return -double(dim) * geometry.normals[face];
}

/// The same at a point of the face, with the symmetry's weight.
template <int dim>
Vector<dim> area_vector(const CellMap<dim> &map, const int face,
                        const bernstein::Barycentric &point)
{
  const bernstein::Barycentric at = on_face(dim, face, point);
  return weight_at(map.symmetry, map.position(at)) * area_vector(map.geometry(at), face);
}

/// It integrates a basis function times that exactly.
template <int dim>
std::vector<QuadraturePoint> curved_face_rule(const Space<dim> &space)
{
  return simplex_rule(dim - 1, space.lattice.degree,
                      shape_order + (space.mesh.is_revolved() ? 1 : 0));
}
} // namespace rdmood
