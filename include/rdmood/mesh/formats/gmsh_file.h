#pragma once

#include <rdmood/mesh/raw_mesh.h>

namespace rdmood
{
/// Reads a .msh file of any version, or meshes a .geo file.
RawMesh<2> read_gmsh_file(const std::string &path);
} // namespace rdmood
