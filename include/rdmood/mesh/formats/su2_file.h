#pragma once

#include <rdmood/mesh/raw_mesh.h>

namespace rdmood
{
bool is_su2_file(const std::string &path);

/// Reads an ASCII mesh of one zone. Its markers become groups. An InputError names the line.
RawMesh<2> read_su2_file(const std::string &path);
} // namespace rdmood
