#pragma once

#include <rdmood/app/mode.h>

namespace rdmood
{
/// Marches to the final time.
template <int dim>
class TimeLoop : public Mode<dim>
{
public:
  /// Throws an InputError if the exact solution is not finite at the final time.
  explicit TimeLoop(Problem<dim> &problem);

  void start_from(FieldOf<dim> state) override { solver.set_state(std::move(state)); }
  void resume(FieldOf<dim> state, const Clock &clock) override;
  Ending advance(RunFolder<dim> &folder, const StopRequests &stops, std::ostream &log) override;
  std::string position() const override { return text("t = ", time()); }

  const CellLevels<dim> &levels() const override { return solver.levels(); }

private:
  double time() const { return solver.clock().time; }

  const Settings &settings;
  Solver<dim> &solver;
  GlobalIndex n_points;
};
} // namespace rdmood
