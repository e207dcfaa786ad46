#pragma once

#include <rdmood/restart/checkpoint_file.h>

namespace rdmood
{
/// All of a checkpoint but its state.
std::string run_to_json(const CheckpointData &data);

/// Throws DamagedCheckpoint.
CheckpointData run_from_json(const std::string &json);
} // namespace rdmood
