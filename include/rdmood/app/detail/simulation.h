#pragma once

#include <rdmood/app/detail/conclusion.h>
#include <rdmood/app/run.h>

namespace rdmood
{
template <int dim>
class Adapter;

template <int dim>
struct AdaptedFlow;

/// A run, from its set-up to its summary. It outlives its mesh.
template <int dim>
class Simulation
{
public:
  /// Checks all of the input, and touches no output. Keeps a reference to the settings. A run that
  /// `is_adapted` can resume on an adapted mesh, even with no levels.
  Simulation(const Settings &settings, const Communicator &communicator, std::ostream &log,
             bool is_adapted);
  ~Simulation();

  /// Takes the flow of `Start from`, if there is one, and adapts the mesh to the initial state.
  void start();
  void resume(const FoundCheckpoint &found);

  Summary run(const StopRequests &stops, double setup_seconds);

  RunOutput<dim> &output() { return *files; }

private:
  void move_to(AdaptedFlow<dim> next);

  /// Adds the adapter's new warnings to a list.
  void adapt_if_due(std::vector<std::string> &listed);

  std::ostream &log;

  /// Of the set-up.
  std::vector<std::string> warnings;
  const Physics<dim> physics;
  const Geometry<dim> geometry;
  std::unique_ptr<Adapter<dim>> adapter;
  std::size_t n_listed = 0;
  std::unique_ptr<const Discretisation<dim>> problem;
  std::unique_ptr<Driver<dim>> driver;
  std::optional<RunOutput<dim>> files;
};
} // namespace rdmood
