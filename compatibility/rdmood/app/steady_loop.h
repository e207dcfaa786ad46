#pragma once

#include <rdmood/app/mode.h>
#include <rdmood/steady/steady_solver.h>

namespace rdmood
{

/// Iterates to a steady state. The iteration's number takes the place of the time.
template <int dim>
class SteadyLoop : public DrivenMode<dim>
{
public:
  /// Hands each iterate to the problem's solver, from which a RunFolder writes it.
  explicit SteadyLoop(Problem<dim> &problem)
      : DrivenMode<dim>(make_steady_driver<dim>(problem, problem.solver.state(),
                                                [&problem](const FlowView<dim> &view) {
                                                  problem.solver.set_state(view.state, view.clock);
                                                }))
  {
  }
};
} // namespace rdmood
