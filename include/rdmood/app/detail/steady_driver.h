#pragma once

#include <rdmood/app/detail/driver.h>
#include <rdmood/app/detail/steady_table.h>
#include <rdmood/steady/steady_solver.h>

namespace rdmood
{
/// Iterates to a steady state. The iteration's number takes the place of the time.
template <int dim>
class SteadyDriver : public Driver<dim>
{
public:
  /// Throws an InputError if the case cannot be steady. Residuals are relative to that of
  /// `initial`.
  SteadyDriver(const Discretisation<dim> &problem, const FieldOf<dim> &initial);

  void start_from(FieldOf<dim> state) override;
  void resume(FieldOf<dim> state, const Clock &saved) override;
  void move_to(const Discretisation<dim> &problem, FieldOf<dim> state) override
  {
    build_solver(problem, problem.initial_state());
    start_from(std::move(state));
  }

  bool is_done() const override
  {
    return has_converged() || iteration() >= settings.steady.max_iterations ||
           stop_cause != nullptr;
  }
  void advance(RunOutput<dim> &output, const StopRequests &stops, std::ostream &log) override;
  /// If the flow has not converged, the view is left with its best state.
  Ending finish(RunOutput<dim> &output, std::ostream &log) override;

  FlowView<dim> view() const override { return steady->view(clock); }
  std::string position() const override { return text("iteration ", iteration()); }

protected:
  /// Follows each change of the iterate.
  virtual void note_iterate();

private:
  int iteration() const { return static_cast<int>(clock.time); }
  bool has_converged() const { return steady->has_converged(settings.steady.tolerance); }
  void build_solver(const Discretisation<dim> &problem, const FieldOf<dim> &initial);
  [[noreturn]] void give_up(RunOutput<dim> &output);

  const Settings &settings;
  std::unique_ptr<SteadySolver<dim>> steady;
  Clock clock;
  std::optional<SteadyTable<dim>> table;
  const char *stop_cause = nullptr;

  struct Best
  {
    FieldOf<dim> state;
    SteadyProgress progress;
    int iteration = 0;
  };
  Best best;
};
} // namespace rdmood
