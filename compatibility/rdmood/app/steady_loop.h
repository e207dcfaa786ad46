#pragma once

#include <rdmood/app/detail/steady_driver.h>
#include <rdmood/app/mode.h>

namespace rdmood
{
/// Hands each iterate to a problem's solver, from which a RunFolder writes it.
template <int dim>
class MirroredSteadyDriver : public SteadyDriver<dim>
{
public:
  explicit MirroredSteadyDriver(Problem<dim> &problem)
      : SteadyDriver<dim>(problem, problem.solver.state()), solver(problem.solver)
  {
    MirroredSteadyDriver::note_iterate();
  }

private:
  void note_iterate() override
  {
    SteadyDriver<dim>::note_iterate();
    solver.set_state(this->view().state, this->view().clock);
  }

  Solver<dim> &solver;
};

/// Iterates to a steady state. The iteration's number takes the place of the time.
template <int dim>
class SteadyLoop : public DrivenMode<dim, MirroredSteadyDriver<dim>>
{
public:
  explicit SteadyLoop(Problem<dim> &problem) : DrivenMode<dim, MirroredSteadyDriver<dim>>(problem)
  {
  }
};
} // namespace rdmood
