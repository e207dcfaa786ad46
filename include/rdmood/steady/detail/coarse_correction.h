#pragma once

#include <rdmood/steady/detail/block_factors.h>
#include <rdmood/steady/detail/coarse_basis.h>
#include <rdmood/steady/detail/direct_solver.h>
#include <rdmood/steady/scaling.h>

namespace rdmood
{
/// Incomplete factors are slow to move waves that span many cells. This solves for those directly,
/// in a basis so small that each rank can do all of that for itself.
template <int dim>
class CoarseCorrection
{
public:
  CoarseCorrection(const Space<dim> &space, OwnedPointsOf<dim> &owned);

  /// From a matrix that is not yet factorised.
  void update(BlockFactors<dim> &matrix, const Scaling<dim> &scaling);

  /// Solves for a right-hand side at the owned points, and leaves in it what that solution misses.
  void take_from(FieldOf<dim> &field);
  /// Adds that solution.
  void add_to(FieldOf<dim> &field) const;

private:
  /// A row of blocks, with a function's number for each.
  struct Row
  {
    Block<dim> &at(Index function);

    std::vector<Index> functions;
    std::vector<Block<dim>> blocks;
  };
  void factorise(std::vector<Row> rows);

  const Space<dim> &space;
  OwnedPointsOf<dim> &owned;
  const CoarseBasis<dim> basis;

  /// The matrix times the basis, by owned point.
  std::vector<std::size_t> starts;
  std::vector<Index> functions;
  LargeVector<StoredBlock<dim>> products;
  /// What each point's scaled residual counts for, so that the sums are those of fluxes.
  std::vector<float> flux_sizes;

  std::unique_ptr<DirectSolver> solver;
  std::vector<RecordOf<dim>> solution;
};
} // namespace rdmood
