#pragma once

#include <rdmood/app/mode.h>
#include <rdmood/steady/steady_solver.h>

namespace rdmood
{
/// Iterates to a steady state. The iteration's number takes the place of the time.
template <int dim>
class SteadyLoop : public Mode<dim>
{
public:
  /// Throws an InputError if the case cannot be steady.
  explicit SteadyLoop(Problem<dim> &problem);

  void start_from(FieldOf<dim> state) override;
  void resume(FieldOf<dim> state, const Clock &clock) override;
  /// Throws a RunFailure if the flow does not converge, with its best state in the solver.
  Ending advance(RunFolder<dim> &folder, const StopRequests &stops, std::ostream &log) override;
  std::string position() const override { return text("iteration ", iteration); }
  const CellLevels<dim> &levels() const override { return steady.levels(); }

private:
  bool has_converged() const { return steady.has_converged(settings.steady.tolerance); }
  /// Hands the iterate to the problem's solver, from which it is written.
  void publish();
  [[noreturn]] void give_up(RunFolder<dim> &folder);

  const Problem<dim> &problem;
  const Settings &settings;
  Solver<dim> &solver;
  SteadySolver<dim> steady;
  int iteration = 0;

  struct Best
  {
    FieldOf<dim> state;
    SteadyProgress progress;
    int iteration = 0;
  };
  Best best;
};
} // namespace rdmood
