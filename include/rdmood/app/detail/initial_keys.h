#pragma once

#include <rdmood/input/settings.h>

namespace rdmood
{
/// The texts that give a run's initial state: its keys, and the definitions that they use.
using InitialKeys = std::map<std::string, std::string>;

InitialKeys initial_keys(const Settings &settings);

/// From an earlier run's parameters.prm. Empty if that cannot be read.
InitialKeys recorded_initial_keys(const std::filesystem::path &file);

/// Spaces make no difference, and nor does a `Start from` that is left out.
std::vector<std::string> changed_keys(const InitialKeys &before, const InitialKeys &now);
} // namespace rdmood
