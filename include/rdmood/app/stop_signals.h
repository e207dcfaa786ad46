#pragma once

namespace rdmood
{
/// From now on SIGINT, SIGTERM and SIGUSR1 ask the run to stop after the current step. A second
/// SIGINT ends the process at once.
void catch_stop_signals();

/// The signal that this rank has received, or zero.
int stop_signal();
} // namespace rdmood
