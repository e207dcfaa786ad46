#pragma once

#include <rdmood/mesh/raw_mesh.h>

namespace rdmood
{
/// Reads a .msh file of any version, or meshes a .geo file. `before_meshing` gets an estimate of
/// the cells to come, and may refuse by throwing.
RawMesh<2> read_gmsh_file(const std::string &path,
                          const std::function<void(double n_cells)> &before_meshing = {});
} // namespace rdmood
