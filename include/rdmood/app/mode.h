#pragma once

#include <rdmood/app/stop_requests.h>

namespace rdmood
{
/// The `status` and `message` of summary.json.
struct Ending
{
  std::string status;
  std::string message;
};

/// How the state advances. All else about a run is the same in every mode.
template <int dim>
class Mode
{
public:
  virtual ~Mode() = default;

  /// Takes another run's flow as the initial state.
  virtual void start_from(FieldOf<dim> state) = 0;

  /// Goes on from a checkpoint, or throws an InputError if it cannot.
  virtual void resume(FieldOf<dim> state, const Clock &clock) = 0;

  /// The loop. It keeps the problem's solver at the latest state, and tells the folder when to
  /// log, show and save it.
  virtual Ending advance(RunFolder<dim> &folder, const StopRequests &stops, std::ostream &log) = 0;

  /// How far it has come, such as "t = 0.2".
  virtual std::string position() const = 0;

  virtual const CellLevels<dim> &levels() const = 0;
};
} // namespace rdmood
