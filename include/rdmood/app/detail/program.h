#pragma once

#include <rdmood/app/detail/stop_state.h>

namespace rdmood
{
inline constexpr int bad_input = 2;
inline constexpr int could_not_go_on = 3;

/// Does what a command line asks for, on all ranks, and returns the exit status. A package holds
/// it once for each level of processor, so it is told where the signals are noted.
extern "C" [[gnu::visibility("default")]] int rdmood_program(int argc, const char *const *argv,
                                                             StopState &signals);
using Program = decltype(&rdmood_program);

/// Prints the message unless `prints` is false, and returns the status.
int end_with(const char *message, int status, bool prints = true);
} // namespace rdmood
