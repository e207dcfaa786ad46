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

  /// The t of formulas, for the solver's state.
  double flow_time() const { return settings.steady.is_on ? 0 : solver.clock().time; }

  /// The exact solution at that time; the case must have one.
  FlowFunction<dim> exact_flow() const;

  /// A formula that is not finite at that time should not wait until the end to be refused.
  void check_exact_solution(double time) const;

  /// The sizes, the boundaries, and estimates of steps and memory.
  void describe(std::ostream &out) const;

  const Settings &settings;
  const Gas<dim> gas;
  const FlowFormulas<dim> initial;
  const SourceTerms<dim> sources;
  const std::unique_ptr<DistributedMesh<dim>> mesh;
  const std::vector<BoundaryCondition<dim>> conditions;
  const ExactSolution<dim> exact;
  const Space<dim> space;
  Solver<dim> solver;
};
} // namespace rdmood
