#pragma once

#include <rdmood/base/large_vector.h>
#include <rdmood/base/vector.h>

namespace rdmood
{
inline constexpr int record_size = 4;

/// The values stored at one control point, in one vector register. Unused slots are zero.
using Record = double __attribute__((vector_size(record_size * sizeof(double))));

/// A record for each control point of a rank.
using Field = LargeVector<Record>;

RDMOOD_INLINE Record larger(const Record &a, const Record &b)
{
  return a > b ? a : b;
}

RDMOOD_INLINE Record smaller(const Record &a, const Record &b)
{
  return a < b ? a : b;
}

inline constexpr Record filled(const double value)
{
  return Record{value, value, value, value};
}

template <int n>
RDMOOD_INLINE Record to_record(const Vector<n> &values)
{
  static_assert(n <= record_size, "Three dimensions need a wider record.");
  Record record{};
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
