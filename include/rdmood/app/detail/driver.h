#pragma once

#include <rdmood/app/detail/stop_requests.h>
#include <rdmood/stepping/solver.h>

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
  /// Goes on with the same clock on another mesh. Earlier views stay with the old one.
  virtual void move_to(const Discretisation<dim> &problem, FieldOf<dim> state) = 0;

  virtual bool is_done() const = 0;

  /// Whether the flow is fit to go on with another mesh.
  virtual bool may_change_mesh() const { return !is_done(); }
  /// One step or iteration.
  virtual void advance(RunOutput<dim> &output, const StopRequests &stops, std::ostream &log) = 0;
  /// Throws a RunFailure if there is no result.
  virtual Ending finish(RunOutput<dim> &output, std::ostream &log) = 0;

  virtual FlowView<dim> view() const = 0;
  /// How far it has come, such as "t = 0.2".
  virtual std::string position() const = 0;
};

/// Marches to the final time, with a solver of its own unless one is given. Throws an InputError if
/// the exact solution is not finite at that time. It may add warnings about its input.
template <int dim>
std::unique_ptr<Driver<dim>> make_time_driver(const Discretisation<dim> &problem,
                                              std::shared_ptr<Solver<dim>> solver = nullptr,
                                              std::vector<std::string> *warnings = nullptr);

template <int dim>
using FlowObserver = std::function<void(const FlowView<dim> &)>;

/// Iterates to a steady state, and counts iterations in place of time. Residuals are relative to
/// that of `initial`. The observer sees each iterate. Throws an InputError if the case cannot be
/// steady. With a geometry, it begins on the coarser meshes of that.
template <int dim>
std::unique_ptr<Driver<dim>>
make_steady_driver(const Discretisation<dim> &problem, const FieldOf<dim> &initial,
                   FlowObserver<dim> observer = nullptr, const Geometry<dim> *geometry = nullptr);
} // namespace rdmood
