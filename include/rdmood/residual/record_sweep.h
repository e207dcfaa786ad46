#pragma once

#include <rdmood/base/record_group.h>
#include <rdmood/space/batches.h>

namespace rdmood
{
/// Adds an operator that is the same for all variables, so that records need not be turned into
/// packs. It is apply(values, spread), where spread(pack) gives a number of each cell in the form
/// of the values.
template <int dim, int degree, typename Operator>
RDMOOD_INLINE void sweep_records(const CellBatch<dim, degree> &cells, const LaneMask mask,
                                 const FieldOf<dim> &field, FieldOf<dim> &sum,
                                 const Operator &apply)
{
  constexpr int size = n_control_points(dim, degree);
  using Group = RecordGroup<dim>;
  constexpr int stride = lanes / Group::size;
  const RecordOf<dim> *source = field.data();
  RecordOf<dim> *target = sum.data();
  for (int lane = 0; lane < stride; ++lane)
  {
    std::array<typename Group::Values, size> values;
#pragma GCC unroll 20
    for (int j = 0; j < size; ++j)
      values[j] = Group::load([&](const int member)
                              { return source[cells.points[j][lane + member * stride]]; });
    const auto spread = [&](const Pack &numbers)
    {
      return Group::load([&](const int member)
                         { return filled<dim>(numbers[lane + member * stride]); });
    };
    const auto results = apply(values, spread);
    Group::for_each_member(
        [&](const auto member)
        {
          if ((mask >> (lane + member * stride) & 1U) != 0)
#pragma GCC unroll 20
            for (int i = 0; i < size; ++i)
              target[cells.points[i][lane + member * stride]] +=
                  Group::template record<member>(results[i]);
        });
  }
}
} // namespace rdmood
