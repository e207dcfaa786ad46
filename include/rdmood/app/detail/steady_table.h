#pragma once

#include <rdmood/app/detail/run_output.h>
#include <rdmood/app/stopwatch.h>

namespace rdmood
{
/// Prints a steady run's progress: the residual, and the walls' coefficients if the case has them,
/// or else the force on each wall and the mass flow through each other boundary.
template <int dim>
class SteadyTable
{
public:
  SteadyTable(std::ostream &out, const RunOutput<dim> &folder) : out(out), folder(folder) {}

  /// Prints every tenth iteration, and others if the last row is a second old.
  void add(const Clock &clock, const StepReport &report, bool is_last);

private:
  std::ostream &out;
  const RunOutput<dim> &folder;
  bool has_header = false;
  Stopwatch since_last_row;
};
} // namespace rdmood
