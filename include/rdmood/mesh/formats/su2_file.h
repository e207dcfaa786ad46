#pragma once

#include <rdmood/mesh/raw_mesh.h>

namespace rdmood
{
bool is_su2_file(const std::string &path);

/// Reads an ASCII mesh of one zone. Its markers become groups. An InputError names the line.
template <int dim>
RawMesh<dim> read_su2_file(const std::string &path);

/// 3 if its NDIME says so, and otherwise 2.
int su2_file_dimension(const std::string &path);
} // namespace rdmood
