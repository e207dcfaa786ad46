#pragma once

#include <rdmood/base/simd.h>

namespace rdmood
{
/// As many whole records as fill a register.
template <int count>
struct Records
{
  static constexpr int size = count;
  using Values = typename transposition::Register<count * record_size>::type;

  template <typename Source>
  RDMOOD_INLINE static Values load(const Source &source)
  {
    if constexpr (count == 1)
      return source(0);
    else
      return transposition::join(source(0), source(1),
                                 std::make_integer_sequence<int, 2 * record_size>());
  }

  template <int member>
  RDMOOD_INLINE static Record record(const Values &values)
  {
    constexpr int first = member * record_size;
    return __builtin_shufflevector(values, values, first, first + 1, first + 2, first + 3);
  }

  template <typename Visitor>
  RDMOOD_INLINE static void for_each_member(const Visitor &visit)
  {
    visit(std::integral_constant<int, 0>());
    if constexpr (count > 1)
      visit(std::integral_constant<int, 1>());
  }
};

using RecordGroup = Records<(lanes > record_size ? 2 : 1)>;
} // namespace rdmood
