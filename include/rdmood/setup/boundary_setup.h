#pragma once

#include <rdmood/input/settings.h>
#include <rdmood/mesh/distributed_mesh.h>

namespace rdmood
{
/// As output and messages name it: its groups' names or numbers, or "untagged".
std::string patch_name(const Patch &patch);

/// Gives each patch of the mesh its one condition, or throws an InputError on all ranks.
template <int dim>
std::vector<BoundaryCondition<dim>> match_boundaries(const Settings &settings,
                                                     const DistributedMesh<dim> &mesh);
} // namespace rdmood
