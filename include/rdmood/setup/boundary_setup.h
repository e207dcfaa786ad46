#pragma once

#include <rdmood/input/settings.h>
#include <rdmood/mesh/distributed_mesh.h>

namespace rdmood
{
/// As output and messages name it: its groups' names or numbers, or "untagged".
std::string patch_name(const Patch &patch);

/// Whether one of the case's conditions names a group. Keeps a reference to the settings.
std::function<bool(const BoundaryGroup &)> named_in_conditions(const Settings &settings);

/// Takes the formulas that `texts` lacks from `defaults`.
FlowTexts completed(FlowTexts texts, const FlowTexts &defaults);

/// Gives each patch of the mesh its one condition, or throws an InputError on all ranks. An axis
/// is always a wall.
template <int dim>
std::vector<BoundaryCondition<dim>> match_boundaries(const Settings &settings,
                                                     const DistributedMesh<dim> &mesh);
} // namespace rdmood
