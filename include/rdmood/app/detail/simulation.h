#pragma once

#include <rdmood/app/detail/conclusion.h>
#include <rdmood/app/run.h>

namespace rdmood
{
/// A run, from its set-up to its summary. It outlives its mesh.
template <int dim>
class Simulation
{
public:
  /// Is asked after each step, on all ranks, for a mesh to go on with. Null keeps the present one.
  using Remesher = std::function<std::unique_ptr<DistributedMesh<dim>>(const Geometry<dim> &,
                                                                       const FlowView<dim> &)>;

  /// Checks all of the input, and touches no output. Keeps a reference to the settings.
  Simulation(const Settings &settings, const Communicator &communicator, std::ostream &log);

  /// Takes the flow of `Start from`, if there is one.
  void start();
  void resume(const FoundCheckpoint &found);
  Summary run(const StopRequests &stops, double setup_seconds, const Remesher &remesher = nullptr);

  RunOutput<dim> &output() { return *files; }

private:
  void move_to(std::unique_ptr<DistributedMesh<dim>> mesh);

  std::ostream &log;
  /// Of the set-up.
  std::vector<std::string> warnings;
  const Physics<dim> physics;
  const Geometry<dim> geometry;
  std::unique_ptr<const Discretisation<dim>> problem;
  std::unique_ptr<Driver<dim>> driver;
  std::optional<RunOutput<dim>> files;
};
} // namespace rdmood
