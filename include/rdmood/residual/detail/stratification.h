#pragma once

#include <rdmood/space/batches.h>

namespace rdmood
{
/// The atmosphere in a batch of cells, as the viscosities and their bounds must not see it.
template <int dim>
struct Stratification
{
  /// What fills the atmosphere up to a uniform state. Added to a state, it keeps it admissible.
  RDMOOD_INLINE State<dim, Pack> filling(const LaneIndices &points) const
  {
    return share * (fullest - gather<dim + 2>(atmosphere, points));
  }

  template <typename Cells, typename Values>
  RDMOOD_INLINE Values filled(const Cells &cells, Values own) const
  {
    for (std::size_t i = 0; atmosphere != nullptr && i < own.size(); ++i)
      own[i] += filling(cells.points[i]);
    return own;
  }

  /// Null if there is none.
  const RecordOf<dim> *atmosphere = nullptr;
  Pack share = 0.;
  /// Its largest density and energy in the cells and next to them.
  State<dim, Pack> fullest{};
};
} // namespace rdmood
