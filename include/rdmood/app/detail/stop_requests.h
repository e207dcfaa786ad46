#pragma once

#include <rdmood/app/detail/run_output.h>
#include <rdmood/app/stop_signals.h>
#include <rdmood/app/stopwatch.h>

namespace rdmood
{
/// What may end a run early: a signal, the wall time limit, or a log that cannot be written.
class StopRequests
{
public:
  /// The limit counts from now; zero is none.
  StopRequests(const double wall_time_limit, const Communicator &communicator)
      : wall_time_limit(wall_time_limit), communicator(communicator)
  {
  }

  /// Why the run should stop, or null. The ranks agree on it. Throws if a log has failed.
  template <int dim>
  const char *reason(RunOutput<dim> &folder) const
  {
    const bool is_late = wall_time_limit > 0 && stopwatch.seconds() > wall_time_limit;
    std::array<double, 3> causes{double(folder.has_failed()), double(stop_signal()),
                                 double(is_late)};
    communicator.reduce(causes.data(), causes.size(), MPI_MAX);
    if (causes[0] > 0)
      folder.flush_logs();
    if (causes[1] > 0)
      return "a signal asked for it";
    return causes[2] > 0 ? "the wall time limit is reached" : nullptr;
  }

private:
  Stopwatch stopwatch;
  double wall_time_limit;
  const Communicator &communicator;
};
} // namespace rdmood
