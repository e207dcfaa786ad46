#pragma once

#include <atomic>

namespace rdmood
{
/// Atomic, since a signal may be noted on any thread.
struct StopState
{
  std::atomic<int> received = 0;
  std::atomic<bool> may_end_set_up = false;
  std::atomic<bool> is_setting_up = false;
  std::atomic<double> first_interrupt = -1;
};
extern StopState *stop_state;

/// Blocks the stop signals in this thread, and so in all that it starts.
void hold_stop_signals();

/// As catch_stop_signals_from_the_start(), but a thread of its own takes the signals that are held.
/// No library's handler then gets one, as that of METIS would.
void receive_stop_signals();
} // namespace rdmood
