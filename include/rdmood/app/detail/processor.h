#pragma once

#include <rdmood/app/detail/program.h>
#include <rdmood/base/communicator.h>

namespace rdmood
{
/// Ends the process with a message if the processor lacks instructions that this build uses.
void require_this_processor();

/// Loads the solver for the highest of these levels of x86-64 that all ranks can run, or else
/// gives this build's own. Ranks on different levels would round shared points differently.
Program fastest_program(const std::vector<int> &levels, const Communicator &communicator);
} // namespace rdmood
