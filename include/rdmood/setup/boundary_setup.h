#pragma once

#include <rdmood/input/settings.h>
#include <rdmood/mesh/distributed_mesh.h>

#include <set>

namespace rdmood
{
/// As output and messages name it: its groups' names or numbers, or "untagged".
std::string patch_name(const Patch &patch);

/// Whether one of the case's conditions names a group. Keeps a reference to the settings.
std::function<bool(const BoundaryGroup &)> named_in_conditions(const Settings &settings);

/// Takes the formulas that `texts` lacks from `defaults`.
FlowTexts completed(FlowTexts texts, const FlowTexts &defaults);

/// The patches of the boundaries in a list. Throws an InputError on all ranks for an unknown one.
template <int dim>
std::set<std::size_t> patches_named(const UserText &list, const DistributedMesh<dim> &mesh);

/// Gives each patch of the mesh its one condition, or throws an InputError on all ranks. An axis
/// is always a wall.
template <int dim>
std::vector<BoundaryCondition<dim>> match_boundaries(const Settings &settings,
                                                     const DistributedMesh<dim> &mesh);
} // namespace rdmood
