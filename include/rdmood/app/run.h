#pragma once

#include <rdmood/input/settings.h>
#include <rdmood/output/summary.h>

namespace rdmood
{
struct RunOptions
{
  /// Only check the input and describe the case.
  bool check_only = false;
  /// Go on from the output folder's checkpoint, if it has one.
  bool resume = false;
};

/// Runs a case and fills its output folder. MPI must be initialised, and all ranks of the
/// communicator must call this. They all get the same InputError or RunFailure, if any; the summary
/// is complete on the root. Only the root writes to `log`.
Summary run_case(const Settings &settings, const RunOptions &options,
                 const Communicator &communicator, std::ostream &log);
} // namespace rdmood
