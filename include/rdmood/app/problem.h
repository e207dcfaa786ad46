#pragma once

#include <rdmood/setup/exact_solution.h>
#include <rdmood/setup/flow_formulas.h>
#include <rdmood/space/integrals.h>
#include <rdmood/stepping/solver.h>

namespace rdmood
{
/// A case, set up and ready for its first step. Building one checks all of the input, and touches
/// no output.
template <int dim>
class Problem
{
public:
  /// Warnings go to `log`. Keeps a reference to the settings.
  Problem(const Settings &settings, const Communicator &communicator, std::ostream &log);

  /// The exact solution at the solver's time; the case must have one.
  FlowFunction<dim> exact_flow() const;

  /// The sizes, the boundaries, and estimates of steps and memory.
  void describe(std::ostream &out) const;

  const Settings &settings;
  const Gas<dim> gas;
  const FlowFormulas<dim> initial;
  const std::unique_ptr<DistributedMesh<dim>> mesh;
  const std::vector<BoundaryCondition<dim>> conditions;
  const ExactSolution<dim> exact;
  const Space<dim> space;
  Solver<dim> solver;
};
} // namespace rdmood
