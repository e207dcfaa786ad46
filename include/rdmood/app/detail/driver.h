#pragma once

#include <rdmood/app/detail/stop_requests.h>

namespace rdmood
{
/// The `status` and `message` of summary.json.
struct Ending
{
  std::string status;
  std::string message;
};

/// Advances the flow, and tells the output when to log, show and save it. It starts from the
/// initial state's formulas.
template <int dim>
class Driver
{
public:
  virtual ~Driver() = default;

  /// Takes another run's flow as the initial state.
  virtual void start_from(FieldOf<dim> state) = 0;
  /// Goes on from a checkpoint, or throws an InputError if it cannot.
  virtual void resume(FieldOf<dim> state, const Clock &clock) = 0;
  /// Goes on with the same clock on another mesh. Earlier views are then void.
  virtual void move_to(const Discretisation<dim> &problem, FieldOf<dim> state) = 0;

  virtual bool is_done() const = 0;
  /// One step or iteration.
  virtual void advance(RunOutput<dim> &output, const StopRequests &stops, std::ostream &log) = 0;
  /// Throws a RunFailure if there is no result.
  virtual Ending finish(RunOutput<dim> &output, std::ostream &log) = 0;

  virtual FlowView<dim> view() const = 0;
  /// How far it has come, such as "t = 0.2".
  virtual std::string position() const = 0;
};
} // namespace rdmood
