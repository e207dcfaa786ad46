#pragma once

namespace rdmood
{
/// From now on the signals of shells and batch systems ask the run to stop after the current step.
/// A second SIGINT ends the process at once. doc/restarts.md lists them.
void catch_stop_signals();

/// The same, but during a set-up they end the process at once: there is nothing to save, and Gmsh
/// or METIS may not return for long. The first set-up begins with this call.
void catch_stop_signals_from_the_start();

/// Notes that a set-up begins, or that it is over and files are about to change.
void mark_set_up(bool is_under_way);

/// The signal that this rank has received, or zero.
int stop_signal();
} // namespace rdmood
