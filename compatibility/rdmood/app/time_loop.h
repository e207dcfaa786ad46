#pragma once

#include <rdmood/app/detail/time_driver.h>
#include <rdmood/app/mode.h>

namespace rdmood
{
/// Marches a problem's solver to the final time.
template <int dim>
class TimeLoop : public DrivenMode<dim, TimeDriver<dim>>
{
public:
  explicit TimeLoop(Problem<dim> &problem)
      : DrivenMode<dim, TimeDriver<dim>>(
            problem, std::shared_ptr<Solver<dim>>(&problem.solver, [](Solver<dim> *) {}))
  {
  }
};
} // namespace rdmood
