#pragma once

#include <rdmood/base/build_flags.h>
#include <rdmood/base/large_vector.h>
#include <rdmood/base/vector.h>

#include <type_traits>

#if RDMOOD_VECTOR_BITS != RDMOOD_VECTOR_BITS_HERE
#warning                                                                                           \
    "rdmood's library was built for other vector instructions than this file, so types differ \
and the program may not link. Compile with the library's -march (rdmood/base/build_flags.h names \
it), or build the library again with this program's flags."
#endif

namespace rdmood
{
inline constexpr int record_size = 4;

/// The values stored at one control point, in one vector register. Unused slots are zero.
using Record = double __attribute__((vector_size(record_size * sizeof(double))));

/// Two records in one vector.
using RecordPair = double __attribute__((vector_size(2 * record_size * sizeof(double))));

/// The same in two vectors. GCC moves one that is wider than a register through the stack.
struct alignas(sizeof(RecordPair)) SplitRecord
{
  Record lower;
  Record upper;

  RDMOOD_INLINE double operator[](const int slot) const
  {
    return slot < record_size ? lower[slot] : upper[slot - record_size];
  }
  RDMOOD_INLINE double &operator[](const int slot)
  {
    return reinterpret_cast<double *>(slot < record_size ? &lower : &upper)[slot % record_size];
  }
  RDMOOD_INLINE SplitRecord operator-() const { return {-lower, -upper}; }
};

#define RDMOOD_SPLIT_OPERATOR(op)                                                                  \
  RDMOOD_INLINE constexpr SplitRecord operator op(const SplitRecord &a, const SplitRecord &b)      \
  {                                                                                                \
    return {a.lower op b.lower, a.upper op b.upper};                                               \
  }                                                                                                \
  RDMOOD_INLINE constexpr SplitRecord operator op(const double a, const SplitRecord &b)            \
  {                                                                                                \
    return {a op b.lower, a op b.upper};                                                           \
  }                                                                                                \
  RDMOOD_INLINE constexpr SplitRecord operator op(const SplitRecord &a, const double b)            \
  {                                                                                                \
    return {a.lower op b, a.upper op b};                                                           \
  }                                                                                                \
  template <typename Other>                                                                        \
  RDMOOD_INLINE SplitRecord &operator op##=(SplitRecord &a, const Other &b)                        \
  {                                                                                                \
    const SplitRecord result = a op b;                                                             \
    a.lower = result.lower;                                                                        \
    a.upper = result.upper;                                                                        \
    return a;                                                                                      \
  }
RDMOOD_SPLIT_OPERATOR(+)
RDMOOD_SPLIT_OPERATOR(-)
RDMOOD_SPLIT_OPERATOR(*)
RDMOOD_SPLIT_OPERATOR(/)
#undef RDMOOD_SPLIT_OPERATOR

/// The five values of three dimensions need a wider record, which fills a cache line.
#ifdef __AVX512F__
using WideRecord = RecordPair;
#else
using WideRecord = SplitRecord;
#endif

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

RDMOOD_INLINE Record lower_half(const RecordPair &record)
{
  return __builtin_shufflevector(record, record, 0, 1, 2, 3);
}

RDMOOD_INLINE Record upper_half(const RecordPair &record)
{
  return __builtin_shufflevector(record, record, 4, 5, 6, 7);
}

template <typename Wide = WideRecord>
RDMOOD_INLINE Wide from_halves(const Record &lower, const Record &upper)
{
  if constexpr (std::is_same_v<Wide, SplitRecord>)
    return {lower, upper};
  else
    return __builtin_shufflevector(lower, upper, 0, 1, 2, 3, 4, 5, 6, 7);
}

RDMOOD_INLINE RecordPair larger(const RecordPair &a, const RecordPair &b)
{
  return a > b ? a : b;
}

RDMOOD_INLINE RecordPair smaller(const RecordPair &a, const RecordPair &b)
{
  return a < b ? a : b;
}

RDMOOD_INLINE Record lower_half(const SplitRecord &record)
{
  return record.lower;
}

RDMOOD_INLINE Record upper_half(const SplitRecord &record)
{
  return record.upper;
}

RDMOOD_INLINE SplitRecord larger(const SplitRecord &a, const SplitRecord &b)
{
  return {larger(a.lower, b.lower), larger(a.upper, b.upper)};
}

RDMOOD_INLINE SplitRecord smaller(const SplitRecord &a, const SplitRecord &b)
{
  return {smaller(a.lower, b.lower), smaller(a.upper, b.upper)};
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
