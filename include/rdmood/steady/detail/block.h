#pragma once

#include <rdmood/base/record.h>

#include <cmath>
#include <cstring>
#include <numeric>

namespace rdmood
{
/// How the variables at one point act on those at another, column by column. Solving is bound by
/// the memory's speed, so they are stored in single precision.
template <int dim>
using StoredBlock = std::array<float, std::size_t(dim + 2) * (dim + 2)>;

template <std::size_t size>
RDMOOD_INLINE bool is_zero(const std::array<float, size> &block)
{
  return block == std::array<float, size>{};
}

/// The same in double precision. Slots beyond its size hold any finite number.
template <int dim>
struct Block
{
  static constexpr int n = dim + 2;
  using Column = RecordOf<dim>;

  Block() = default;
  /// It may read the start of the next block.
  RDMOOD_INLINE explicit Block(const StoredBlock<dim> &block)
  {
#pragma GCC unroll 5
    for (int c = 0; c < n; ++c)
    {
      Floats numbers;
      std::memcpy(&numbers, block.data() + n * c, sizeof(numbers));
      const auto wide = __builtin_convertvector(numbers, Doubles);
      std::memcpy(static_cast<void *>(&columns[c]), &wide, sizeof(wide));
    }
  }

  static Block identity()
  {
    Block result{};
    for (int c = 0; c < n; ++c)
      result.columns[c][c] = 1;
    return result;
  }

  RDMOOD_INLINE void store(StoredBlock<dim> &block) const
  {
#pragma GCC unroll 5
    for (int c = 0; c < n; ++c)
    {
      Doubles wide;
      std::memcpy(&wide, &columns[c], sizeof(wide));
      const auto numbers = __builtin_convertvector(wide, Floats);
      std::memcpy(block.data() + n * c, &numbers, n * sizeof(float));
    }
  }

  /// Its spare slots must be zero, since they are added to what follows.
  RDMOOD_INLINE void add_to(StoredBlock<dim> &block) const
  {
    std::array<Floats, n> sums;
#pragma GCC unroll 5
    for (int c = 0; c < n; ++c)
    {
      Doubles wide;
      std::memcpy(&wide, &columns[c], sizeof(wide));
      std::memcpy(&sums[c], block.data() + n * c, sizeof(Floats));
      sums[c] += __builtin_convertvector(wide, Floats);
    }
#pragma GCC unroll 5
    for (int c = 0; c < n; ++c)
      std::memcpy(block.data() + n * c, &sums[c], sizeof(Floats));
  }

  RDMOOD_INLINE static Column column_at(const double *entries)
  {
    Record first{};
    std::memcpy(&first, entries, std::min(n, record_size) * sizeof(double));
    if constexpr (n > record_size)
      return from_halves(first, Record{entries[record_size]});
    else
      return first;
  }

  RDMOOD_INLINE Column operator*(const Column &x) const
  {
    Column even = x[0] * columns[0];
    Column odd = x[1] * columns[1];
#pragma GCC unroll 3
    for (int c = 2; c < n; ++c)
      (c % 2 == 0 ? even : odd) += x[c] * columns[c];
    return even + odd;
  }

  RDMOOD_INLINE Block operator*(const Block &right) const
  {
    Block product;
#pragma GCC unroll 5
    for (int c = 0; c < n; ++c)
      product.columns[c] = *this * right.columns[c];
    return product;
  }

  RDMOOD_INLINE void add(const double factor, const Block &other)
  {
#pragma GCC unroll 5
    for (int c = 0; c < n; ++c)
      columns[c] += factor * other.columns[c];
  }

  /// By operations on the columns, with pivoting.
  Block inverse() const
  {
    Block rest = *this;
    Block result = identity();
    for (int r = 0; r < n; ++r)
    {
      int pivot = r;
      for (int c = r + 1; c < n; ++c)
        if (std::abs(rest.columns[c][r]) > std::abs(rest.columns[pivot][r]))
          pivot = c;
      const double factor = 1 / rest.columns[pivot][r];
      for (Block *matrix : {&rest, &result})
      {
        std::swap(matrix->columns[r], matrix->columns[pivot]);
        matrix->columns[r] *= factor;
      }
      for (int c = 0; c < n; ++c)
        if (const double share = rest.columns[c][r]; c != r)
        {
          rest.columns[c] -= share * rest.columns[r];
          result.columns[c] -= share * result.columns[r];
        }
    }
    return result;
  }

  /// The root mean square of its singular values.
  double size() const
  {
    Column sum{};
    for (const Column &column : columns)
      sum += column * column;
    const Vector<n> rows = to_vector<n>(sum);
    return std::sqrt(std::accumulate(rows.entries.begin(), rows.entries.end(), 0.) / n);
  }

  std::array<Column, n> columns;

private:
  using Four = float __attribute__((vector_size(4 * sizeof(float))));
  using Eight = float __attribute__((vector_size(8 * sizeof(float))));
  using Floats = std::conditional_t<dim == 3, Eight, Four>;
  using Doubles = std::conditional_t<dim == 3, RecordPair, Record>;
};
} // namespace rdmood
