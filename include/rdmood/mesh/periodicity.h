#pragma once

#include <rdmood/mesh/outer_faces.h>

namespace rdmood
{
/// Numbers the vertices, and ties those on opposite periodic sides. Those are the sides of the
/// bounding box, or else the `faces` that one shift along the direction lays on each other.
template <int dim>
std::vector<MeshVertex<dim>> tie_periodic_vertices(const std::vector<Position<dim>> &positions,
                                                   const MeshSettings &settings,
                                                   const OuterFaces<dim> &faces = {});
} // namespace rdmood
