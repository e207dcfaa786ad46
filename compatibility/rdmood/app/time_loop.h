#pragma once

#include <rdmood/app/mode.h>

namespace rdmood
{
/// Marches a problem's solver to the final time.
template <int dim>
class TimeLoop : public DrivenMode<dim>
{
public:
  explicit TimeLoop(Problem<dim> &problem)
      : DrivenMode<dim>(make_time_driver<dim>(problem, {&problem.solver, [](Solver<dim> *) {}}))
  {
  }
};
} // namespace rdmood
