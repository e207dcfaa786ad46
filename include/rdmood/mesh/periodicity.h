#pragma once

#include <rdmood/mesh/cell.h>
#include <rdmood/mesh/mesh_settings.h>

namespace rdmood
{
/// Numbers the vertices, and ties those on opposite periodic sides of the bounding box.
template <int dim>
std::vector<MeshVertex<dim>> tie_periodic_vertices(const std::vector<Position<dim>> &positions,
                                                   const MeshSettings &settings);
} // namespace rdmood
