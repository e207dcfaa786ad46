#pragma once

#include <rdmood/residual/detail/slow_flow.h>
#include <rdmood/space/space.h>
#include <rdmood/steady/detail/block.h>

namespace rdmood
{
/// Frees changes and residuals of the units, the cells' sizes and the local state. A scaled
/// residual is the scaled change in an explicit step of CFL number one.
template <int dim>
class Scaling
{
public:
  explicit Scaling(const Space<dim> &space);
  void follow(const Gas<dim> &gas, const FieldOf<dim> &state, const SlowFlow<dim> &slow = {});

  /// From a scaled change to the true one, and back.
  RDMOOD_INLINE RecordOf<dim> change(const Index point, const RecordOf<dim> &scaled) const
  {
    return slowed(point, sizes[point] * scaled, 2, 1);
  }
  RDMOOD_INLINE RecordOf<dim> scaled_change(const Index point, const RecordOf<dim> &change) const
  {
    return slowed(point, change, -2, -1) / sizes[point];
  }
  RDMOOD_INLINE RecordOf<dim> scaled_residual(const Index point,
                                              const RecordOf<dim> &residual) const
  {
    return weights[point] * slowed(point, residual, -1, -2);
  }
  /// The derivative of one point's residual by another's state.
  RDMOOD_INLINE void scale(const Index row, const Index column, Block<dim> &block) const
  {
    if (!slow_points.empty())
      return scale_slow(row, column, block);
#pragma GCC unroll 5
    for (int b = 0; b < dim + 2; ++b)
      block.columns[b] *= sizes[column][b] * weights[row];
  }

  /// The size of each variable, and the inverse size of its residual.
  FieldOf<dim> sizes;
  FieldOf<dim> weights;

private:
  struct SlowPoint
  {
    SoundSplit<dim> split;
    /// The share of the speed of sound, to the powers -2 to 2.
    std::array<double, 5> powers;
  };

  /// Multiplies the sound in some values, and the rest, by powers of that share.
  RDMOOD_INLINE RecordOf<dim> slowed(const Index point, const RecordOf<dim> &values,
                                     const int of_sound, const int of_rest) const
  {
    if (slow_points.empty())
      return values;
    const auto &[split, powers] = slow_points[point];
    return to_record(
        split.weighted(to_vector<dim + 2>(values), powers[2 + of_sound], powers[2 + of_rest]));
  }
  void scale_slow(Index row, Index column, Block<dim> &block) const;

  /// Empty unless the flow is slow.
  std::vector<SlowPoint> slow_points;
  /// |C| over the spacing of the control points.
  std::vector<double> areas;
};
} // namespace rdmood
