#pragma once

#include <rdmood/base/simd.h>

namespace rdmood
{
/// As many whole records as fill a register.
template <int count, typename Member = Record>
struct Records
{
  static constexpr int size = count;
  using Values = std::conditional_t<count == 1, Member, RecordPair>;

  template <typename Source>
  RDMOOD_INLINE static Values load(const Source &source)
  {
    if constexpr (count == 1)
      return source(0);
    else
      return from_halves<RecordPair>(source(0), source(1));
  }

  template <int member>
  RDMOOD_INLINE static Member record(const Values &values)
  {
    if constexpr (count == 1)
      return values;
    else
      return member == 0 ? lower_half(values) : upper_half(values);
  }

  template <typename Visitor>
  RDMOOD_INLINE static void for_each_member(const Visitor &visit)
  {
    visit(std::integral_constant<int, 0>());
    if constexpr (count > 1)
      visit(std::integral_constant<int, 1>());
  }
};

template <int dim>
using RecordGroup = Records<(lanes > n_slots<RecordOf<dim>> ? 2 : 1), RecordOf<dim>>;
} // namespace rdmood
