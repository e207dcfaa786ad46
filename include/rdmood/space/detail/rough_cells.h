#pragma once

#include <rdmood/space/detail/fine_rule.h>

namespace rdmood
{
/// On all ranks: the box round every rank's region.
Region joined_over_ranks(const Region &own, const Communicator &communicator);

template <int dim>
Region box_of(const DistributedMesh<dim> &mesh);

/// Zero where there is no bound.
template <int dim>
State<dim> widths_of(const Enclosures &whole)
{
  State<dim> widths{};
  for (int c = 0; c < dim + 2; ++c)
    widths[c] = std::isfinite(whole[c].width()) ? whole[c].width() : 0;
  return widths;
}

/// The own cells in which a function jumps or is narrow. They share a budget for their fine rules.
template <int dim>
class RoughCells
{
public:
  /// The pieces for a function that is integrated once, and for one that is in every stage.
  static constexpr double budget_for_once = 3e4;
  static constexpr double budget_for_a_stage = 4e3;

  /// On all ranks. It samples nothing, and so does not throw.
  RoughCells(const Space<dim> &space, EnclosedFunction<dim> given, double all_pieces);

  bool has(const Index cell) const { return std::binary_search(cells.begin(), cells.end(), cell); }

  FineRule<dim> rule(Index cell);

  /// On all ranks, after each rule was made once: the slots whose totals are still in doubt.
  std::vector<int> doubtful_slots() const;

  std::vector<Index> cells;

private:
  const Space<dim> &space;
  EnclosedFunction<dim> function;
  State<dim> widths{};
  double budget = 0;
  State<dim> doubt{};
  /// Of the rules, over the values at the cells' centres.
  State<dim> gain{};
};
} // namespace rdmood
