#pragma once

#include <rdmood/steady/detail/block.h>

#include <vector>

namespace rdmood
{
/// For each point, those that it is coupled to, and itself.
using Couplings = std::vector<std::vector<Index>>;
/// The k of ILU(k): through how many eliminated points a coupling may pass and still be kept.
using Fill = std::uint8_t;

/// A sparse matrix with a block for each pair of coupled points, and then its incomplete factors.
template <int dim>
class BlockFactors
{
public:
  /// Points are eliminated in this order, and each has its own level of fill. All is zero.
  BlockFactors(const Couplings &couplings, std::vector<Index> order,
               const std::vector<Fill> &fills);

  /// Each row is set to zero when at() next touches it, which also brings it into the cache.
  void clear() { std::fill(is_clear.begin(), is_clear.end(), false); }

  /// The points must be coupled.
  RDMOOD_INLINE StoredBlock<dim> &at(const Index row, const Index column)
  {
    if (!is_clear[places[row]])
      clear_row(places[row]);
    const Index wanted = places[column];
    std::size_t entry = (wanted <= places[row] ? lower : upper)[places[row]];
    while (columns[entry] != wanted)
      ++entry;
    return blocks[entry];
  }

  /// Calls visit(the other point, the block) along a row.
  template <typename Visitor>
  void for_row(const Index point, const Visitor &visit)
  {
    for (const auto *starts : {&lower, &upper})
      for (std::size_t e = (*starts)[places[point]]; e < (*starts)[places[point] + 1]; ++e)
        visit(order[columns[e]], blocks[e]);
  }

  /// In place.
  void factorise();

  /// Replaces a right-hand side by the solution.
  void solve(FieldOf<dim> &field);

  const std::vector<Index> order;

private:
  void clear_row(Index place);

  std::vector<Index> places;
  /// Where each row starts, up to the diagonal and beyond it. Columns are places, and ascend.
  std::vector<std::size_t> lower;
  std::vector<std::size_t> upper;
  std::vector<bool> is_clear;
  LargeVector<Index> columns;
  LargeVector<StoredBlock<dim>> blocks;
  FieldOf<dim> work;
};
} // namespace rdmood
