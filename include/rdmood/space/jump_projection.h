#pragma once

namespace rdmood
{
/// How a cell with a jump takes its control values. Both ways keep its totals and its bounds.
enum class JumpProjection
{
  /// Means that are weighted by the basis functions.
  lumped,
  /// Means over the part of the cell round each control point, which smear less.
  sub_cell
};
} // namespace rdmood
