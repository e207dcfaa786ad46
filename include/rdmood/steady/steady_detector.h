#pragma once

#include <rdmood/mood/cell_levels.h>
#include <rdmood/residual/flow_values.h>

namespace rdmood
{
/// Checks an admissible iterate, and says how far each cell must go from Galerkin to the parachute.
/// It looks at that iterate alone, since at a steady state the one before has the same wiggles. Its
/// verdict is smooth in the state, so levels can rise and fall without stalling Newton's method.
template <int dim, int degree>
class SteadyDetector
{
public:
  explicit SteadyDetector(const Batches<dim, degree> &batches);

  void check(const Gas<dim> &gas, const FlowValues<dim> &flow);

  /// The parachute's share in each cell of a batch. It is exactly zero in smooth flow.
  const Pack &shares(const Index batch) const { return cell_shares[batch]; }
  Reason reason(Index cell) const;

private:
  const Batches<dim, degree> &batches;
  Exchange exchange;

  /// At each vertex, the sums of what its cells demand for shocks and for positivity.
  Field trouble;
  std::vector<Index> vertices;
  std::vector<double> inverse_counts;
  std::vector<double> mean_trouble;
  std::vector<Pack> cell_shares;
};
} // namespace rdmood
