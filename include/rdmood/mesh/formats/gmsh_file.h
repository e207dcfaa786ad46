#pragma once

#include <rdmood/mesh/mesh_settings.h>
#include <rdmood/mesh/raw_mesh.h>

namespace rdmood
{
/// Reads a .msh file of any version, or meshes a .geo file. `before_meshing` gets an estimate of
/// the cells to come, and may refuse by throwing.
template <int dim = 2>
RawMesh<dim> read_gmsh_file(const std::string &path,
                            const std::function<void(double n_cells)> &before_meshing = {},
                            ShapeRules rules = ShapeRules::second);

/// 2 or 3. It runs a script that may make volumes, but does not mesh it.
int gmsh_file_dimension(const std::string &path);
} // namespace rdmood
