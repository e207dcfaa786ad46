#pragma once

#include <rdmood/app/detail/driver.h>
#include <rdmood/app/progress.h>

namespace rdmood
{
/// Marches to the final time.
template <int dim>
class TimeDriver : public Driver<dim>
{
public:
  /// Throws an InputError if the exact solution is not finite at the final time. Without a solver,
  /// it builds one.
  explicit TimeDriver(const Discretisation<dim> &problem,
                      std::shared_ptr<Solver<dim>> given = nullptr);

  void start_from(FieldOf<dim> state) override { solver->set_state(std::move(state)); }
  void resume(FieldOf<dim> state, const Clock &clock) override;
  void move_to(const Discretisation<dim> &problem, FieldOf<dim> state) override;

  bool is_done() const override { return time() >= settings.final_time || stop_cause != nullptr; }
  void advance(RunOutput<dim> &output, const StopRequests &stops, std::ostream &log) override;
  Ending finish(RunOutput<dim> &output, std::ostream &log) override;

  FlowView<dim> view() const override { return solver->view(); }
  std::string position() const override { return text("t = ", time()); }

private:
  double time() const { return solver->clock().time; }
  void build_solver(const Discretisation<dim> &problem);

  const Settings &settings;
  std::shared_ptr<Solver<dim>> solver;
  std::optional<Progress> progress;
  const char *stop_cause = nullptr;
  bool end_is_near = false;
};
} // namespace rdmood
