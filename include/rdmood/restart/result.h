#pragma once

#include <rdmood/input/settings.h>
#include <rdmood/mesh/mesh_settings.h>
#include <rdmood/space/space.h>

#include <filesystem>

namespace rdmood
{
/// The flow in another run's output folder or checkpoint, at this space's degree and for this gas.
/// Throws an InputError at `origin` if it is missing, damaged or of another domain.
template <int dim>
FieldOf<dim> read_result(const std::filesystem::path &path, const UserText &origin,
                         const Space<dim> &space, const Gas<dim> &gas, std::ostream &log);

/// The latest, unless the result has no mesh to transfer its flow from.
ShapeRules shape_rules_for_result(const std::filesystem::path &path,
                                  const Communicator &communicator);
} // namespace rdmood
