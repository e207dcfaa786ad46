#pragma once

#include <rdmood/mesh/distributed_mesh.h>

#include <filesystem>

namespace rdmood
{
/// Writes MSH 2.2 with the boundaries' groups; of order 3 if any cell is curved. The root holds one
/// rank's part at a time.
template <int dim>
void write_msh(const std::filesystem::path &path, const DistributedMesh<dim> &mesh);
} // namespace rdmood
