#pragma once

#include <rdmood/output/vtk_file.h>
#include <rdmood/stepping/detail/flow_view.h>
// Unused here, but programs for earlier releases may rely on it.
#include <rdmood/stepping/solver.h>

#include <limits>
#include <map>

namespace rdmood
{
/// What a run has done so far. A checkpoint keeps it.
struct RunRecord
{
  std::uint64_t steps = 0;
  std::uint64_t rejected_steps = 0;
  std::uint64_t stages = 0;
  std::uint64_t cascade_passes = 0;
  double loop_seconds = 0;
  double min_density = std::numeric_limits<double>::infinity();
  double min_pressure = std::numeric_limits<double>::infinity();
  /// Mass, momentum and energy.
  std::vector<double> initial_totals;
  /// Cells on each level, summed over all accepted candidates.
  PerLevel<double> level_cells;

  std::vector<Snapshot> snapshots;
  /// The size of each CSV log.
  std::map<std::string, std::uint64_t> log_bytes;
  /// What the checks of the result keep from step to step.
  std::map<std::string, std::vector<double>> notes = {};
  /// The latest Output/Interval. A checkpoint need not list the times that follow from it.
  double snapshot_interval = 0;
  /// By key, the texts that gave the initial state.
  std::map<std::string, std::string> initial_state = {};

  /// Of the loop's.
  double adaptation_seconds = 0;

  void add(const StepReport &report)
  {
    ++steps;
    rejected_steps += report.rejections;
    stages += report.stages;
    cascade_passes += report.tally.passes;
    for (std::size_t level = 0; level < level_names.size(); ++level)
      level_cells.values[level] += report.tally.cells.values[level];
  }

  void add(const Extremes &extremes)
  {
    min_density = std::min(min_density, extremes.min_density);
    min_pressure = std::min(min_pressure, extremes.min_pressure);
  }
};

/// The counts as shares of their sum. Before the first step, every cell is on the top level.
inline PerLevel<double> shares(PerLevel<double> counts, const Level top)
{
  const double total = counts.values[0] + counts.values[1] + counts.values[2];
  if (total == 0)
    counts[top] = 1;
  else
    for (double &count : counts.values)
      count /= total;
  return counts;
}
} // namespace rdmood
