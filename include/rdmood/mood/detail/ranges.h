#pragma once

#include <rdmood/base/record.h>

namespace rdmood
{
/// The extremes of some control values, slot by slot.
template <typename Value>
struct BasicRange
{
  Value low;
  Value high;

  RDMOOD_INLINE void include(const BasicRange &other)
  {
    low = smaller(low, other.low);
    high = larger(high, other.high);
  }
};

template <int dim>
using RangeOf = BasicRange<RecordOf<dim>>;
using Range = BasicRange<Record>;

template <int size, typename Value>
RDMOOD_INLINE BasicRange<Value> range_of(const Value *field, const Index *points)
{
  BasicRange<Value> range{field[points[0]], field[points[0]]};
#pragma GCC unroll 20
  for (int i = 1; i < size; ++i)
    range.include({field[points[i]], field[points[i]]});
  return range;
}

/// Bit c stands for slot c of a record.
using Slots = unsigned int;
constexpr Slots density_slot = 1U;
template <int dim>
constexpr Slots pressure_slot = 1U << (dim + 1);
template <int dim>
constexpr Slots thermal_slots = density_slot | pressure_slot<dim>;

RDMOOD_INLINE Slots positive_slots(const Record &values)
{
#ifdef __AVX__
  return __builtin_ia32_movmskpd256(reinterpret_cast<Record>(values > 0));
#else
  Slots slots = 0;
  for (int c = 0; c < record_size; ++c)
    slots |= static_cast<Slots>(values[c] > 0) << c;
  return slots;
#endif
}

RDMOOD_INLINE Slots positive_slots(const WideRecord &values)
{
  return positive_slots(lower_half(values)) | positive_slots(upper_half(values)) << record_size;
}
} // namespace rdmood
