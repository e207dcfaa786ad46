#pragma once

#include <rdmood/space/owned_points.h>

namespace rdmood
{
/// A few wide, overlapping hat functions on any mesh, which sum to one. Each rank has its own, and
/// all are numbered together.
template <int dim>
struct CoarseBasis
{
  /// It has at most about this many functions, and at least one for each rank with cells.
  CoarseBasis(const Space<dim> &space, OwnedPointsOf<dim> &owned, double most);

  /// The largest functions at a point. Spare ones have the value zero.
  struct Value
  {
    Index function;
    float value;
  };
  using Values = std::array<Value, dim + 2>;

  Index size = 0;
  /// At all points of this rank.
  std::vector<Values> values;
};
} // namespace rdmood
