#pragma once

#include <rdmood/mesh/curving/mesh_bends.h>

namespace rdmood
{
/// Bends inner edges until no cell is squeezed too much. Where that fails, it straightens the cell,
/// and returns its centre.
template <int dim>
std::vector<Position<dim>> unfold(MeshBends<dim> &bends);
} // namespace rdmood
