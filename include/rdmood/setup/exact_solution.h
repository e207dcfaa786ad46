#pragma once

#include <rdmood/input/settings.h>
#include <rdmood/space/projection.h>

namespace rdmood
{
/// What the errors of a case are measured against.
template <int dim>
struct ExactSolution
{
  /// Empty if the case has none. It may take seconds.
  std::function<FlowFunction<dim>(double time)> at;
  /// Which primitive variables it gives.
  std::array<bool, dim + 2> is_known{};
};

/// Throws an InputError on all ranks if the type does not fit the case.
template <int dim>
ExactSolution<dim> make_exact_solution(const Settings &settings, const DistributedMesh<dim> &mesh,
                                       const std::vector<BoundaryCondition<dim>> &conditions);
} // namespace rdmood
