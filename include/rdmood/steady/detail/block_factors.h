#pragma once

#include <rdmood/base/record.h>

#include <vector>

namespace rdmood
{
/// A sparse matrix with a block for each pair of coupled points, and then its incomplete factors.
/// Solving is bound by the memory's speed, so they are stored in single precision.
template <int dim>
class BlockFactors
{
public:
  static constexpr int n = dim + 2;
  /// Column by column.
  using Block = std::array<float, std::size_t(n) * n>;
  using Graph = std::vector<std::vector<Index>>;

  /// Each point is among its own neighbours. Points are eliminated in this order. All is zero.
  BlockFactors(const Graph &neighbours, std::vector<Index> order);

  void clear() { std::fill(blocks.begin(), blocks.end(), Block{}); }

  /// The points must be neighbours.
  Block &at(Index row, Index column);

  /// Calls visit(the other point, the block) along a row.
  template <typename Visitor>
  void for_row(const Index point, const Visitor &visit)
  {
    for (const auto *starts : {&lower, &upper})
      for (std::size_t e = (*starts)[places[point]]; e < (*starts)[places[point] + 1]; ++e)
        visit(order[columns[e]], blocks[e]);
  }

  /// The same matrix, in the order in which its factors miss the least.
  BlockFactors reordered();

  /// In place, and with no fill.
  void factorise();

  /// Replaces a right-hand side by the solution.
  void solve(FieldOf<dim> &field);

private:
  std::vector<Index> order;
  std::vector<Index> places;
  /// Where each row starts, up to the diagonal and beyond it. Columns are places, and ascend.
  std::vector<std::size_t> lower;
  std::vector<std::size_t> upper;
  std::vector<Index> columns;
  LargeVector<Block> blocks;
  FieldOf<dim> work;
};
} // namespace rdmood
