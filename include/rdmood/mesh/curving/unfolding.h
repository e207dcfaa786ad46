#pragma once

#include <rdmood/mesh/curving/mesh_bends.h>
#include <rdmood/mesh/mesh_settings.h>

namespace rdmood
{
/// Bends inner edges until no cell is squeezed too much. Where that fails, it straightens the cell,
/// and returns its centre.
template <int dim>
std::vector<Position<dim>> unfold(MeshBends<dim> &bends, ShapeRules rules = ShapeRules::second);
} // namespace rdmood
