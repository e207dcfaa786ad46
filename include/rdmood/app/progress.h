#pragma once

#include <rdmood/app/stopwatch.h>
#include <rdmood/stepping/solver.h>

#include <iosfwd>

namespace rdmood
{
/// The progress line. A terminal has it redrawn; a log file gets a new one now and then.
class Progress
{
public:
  Progress(std::ostream &out, double start_time, double final_time, GlobalIndex n_points);
  Progress(const Progress &) = delete;
  Progress &operator=(const Progress &) = delete;
  /// Leaves the cursor on a line of its own.
  ~Progress();

  void set_points(const GlobalIndex count) { n_points = static_cast<double>(count); }
  void update(std::uint64_t step, double time, const StepReport &report, bool is_last);

private:
  std::ostream &out;
  bool redraws;
  bool line_is_open = false;
  double start_time;
  double final_time;
  double n_points;
  Stopwatch stopwatch;
  double next_line;
  double updates = 0;
};
} // namespace rdmood
