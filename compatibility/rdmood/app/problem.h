#pragma once

#include <rdmood/app/detail/description.h>
#include <rdmood/space/integrals.h>
#include <rdmood/stepping/solver.h>

#include <ostream>

namespace rdmood
{
/// A case on one mesh, with a solver that is ready for its first step.
template <int dim>
class Problem : public Discretisation<dim>
{
public:
  /// Warnings go to `log`. Keeps a reference to the settings.
  Problem(const Settings &settings, const Communicator &communicator, std::ostream &log)
      : Discretisation<dim>{Physics<dim>(settings),
                            geometry_that_fits<dim>(settings, communicator, log)
                                .mesh(settings.mesh.refinements)},
        solver(*this->mesh, this->space, this->gas, settings.scheme, this->conditions, nullptr,
               this->sources)
  {
    if (const std::string warning = solver.unresolved_source(); !warning.empty())
      log << "Warning: " << warning << std::endl;
    solver.set_state(this->initial_state());
  }

  double flow_time() const { return this->settings.steady.is_on ? 0 : solver.clock().time; }
  FlowFunction<dim> exact_flow() const { return this->exact_flow_at(flow_time()); }
  void check_exact_solution(const double time) const
  {
    Discretisation<dim>::check_exact_solution(time, solver.state());
  }
  void describe(std::ostream &out) const { rdmood::describe(*this, solver.view(), out); }

  Solver<dim> solver;
};
} // namespace rdmood
