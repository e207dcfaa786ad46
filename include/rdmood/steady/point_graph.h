#pragma once

#include <rdmood/space/owned_points.h>

namespace rdmood
{
/// Which control points of a rank share a cell. It holds the ghosts' points too.
struct PointGraph
{
  template <int dim>
  PointGraph(const Space<dim> &space, const OwnedPointsOf<dim> &owned);

  /// Released: the reverse Cuthill-McKee order.
  std::vector<Index> elimination_order() const;

  std::vector<GlobalIndex> global_indices;
  std::vector<Index> owned;
  /// The points that another rank holds too, and the owned ones among them.
  std::vector<Index> shared;
  std::vector<Index> owned_shared;
  std::vector<std::vector<Index>> neighbours;
};
} // namespace rdmood
