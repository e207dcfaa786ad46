#pragma once

#include <rdmood/base/large_vector.h>
#include <rdmood/base/vector.h>

#include <type_traits>

namespace rdmood
{
inline constexpr int record_size = 4;

/// The values stored at one control point, in one vector register. Unused slots are zero.
using Record = double __attribute__((vector_size(record_size * sizeof(double))));

/// The five values of three dimensions need a wider one, which fills a cache line.
using WideRecord = double __attribute__((vector_size(2 * record_size * sizeof(double))));

template <int dim>
using RecordOf = std::conditional_t<dim + 2 <= record_size, Record, WideRecord>;

template <typename AnyRecord>
inline constexpr int n_slots = sizeof(AnyRecord) / sizeof(double);

/// A record for each control point of a rank.
template <int dim>
using FieldOf = LargeVector<RecordOf<dim>>;
using Field = LargeVector<Record>;

RDMOOD_INLINE Record larger(const Record &a, const Record &b)
{
  return a > b ? a : b;
}

RDMOOD_INLINE Record smaller(const Record &a, const Record &b)
{
  return a < b ? a : b;
}

RDMOOD_INLINE Record lower_half(const WideRecord &record)
{
  return __builtin_shufflevector(record, record, 0, 1, 2, 3);
}

RDMOOD_INLINE Record upper_half(const WideRecord &record)
{
  return __builtin_shufflevector(record, record, 4, 5, 6, 7);
}

RDMOOD_INLINE WideRecord from_halves(const Record &lower, const Record &upper)
{
  return __builtin_shufflevector(lower, upper, 0, 1, 2, 3, 4, 5, 6, 7);
}

// GCC compares a vector that is wider than a register slot by slot.
RDMOOD_INLINE WideRecord larger(const WideRecord &a, const WideRecord &b)
{
#ifdef __AVX512F__
  return a > b ? a : b;
#else
  return from_halves(larger(lower_half(a), lower_half(b)), larger(upper_half(a), upper_half(b)));
#endif
}

RDMOOD_INLINE WideRecord smaller(const WideRecord &a, const WideRecord &b)
{
#ifdef __AVX512F__
  return a < b ? a : b;
#else
  return from_halves(smaller(lower_half(a), lower_half(b)), smaller(upper_half(a), upper_half(b)));
#endif
}

template <int dim = 2>
constexpr RecordOf<dim> filled(const double value)
{
  return value - RecordOf<dim>{};
}

template <int n>
RDMOOD_INLINE RecordOf<n - 2> to_record(const Vector<n> &values)
{
  RecordOf<n - 2> record{};
  for (int c = 0; c < n; ++c)
    record[c] = values[c];
  return record;
}

/// The first n entries of a record or an array.
template <int n, typename Entries>
RDMOOD_INLINE Vector<n> to_vector(const Entries &entries)
{
  Vector<n> values;
  for (int c = 0; c < n; ++c)
    values[c] = entries[c];
  return values;
}
} // namespace rdmood
