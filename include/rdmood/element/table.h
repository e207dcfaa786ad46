#pragma once

#include <rdmood/base/vector.h>
#include <rdmood/element/lattice.h>

namespace rdmood
{
/// A small matrix that the compiler computes, so that kernels hold its entries as constants.
struct Table
{
  int rows = 0;
  int columns = 0;
  std::array<std::array<double, max_control_points>, max_control_points> entries{};

  constexpr double &operator()(const int i, const int j) { return entries[i][j]; }
  constexpr double operator()(const int i, const int j) const { return entries[i][j]; }
};

/// The entries are ratios of small integers: anything this close to 0 or 1 is rounding.
constexpr double without_rounding(const double value)
{
  constexpr double noise = 1e-13;
  for (const double exact : {-1., 0., 1.})
    if (value > exact - noise && value < exact + noise)
      return exact;
  return value;
}

template <typename Entry>
constexpr Table make_table(const int rows, const int columns, const Entry &entry)
{
  Table table{rows, columns};
  for (int i = 0; i < rows; ++i)
    for (int j = 0; j < columns; ++j)
      table(i, j) = without_rounding(entry(i, j));
  return table;
}

constexpr Table identity(const int size)
{
  return make_table(size, size, [](const int i, const int j) { return i == j ? 1. : 0.; });
}

constexpr Table transposed(const Table &a)
{
  return make_table(a.columns, a.rows, [&](const int i, const int j) { return a(j, i); });
}

constexpr Table operator*(const double factor, const Table &a)
{
  return make_table(a.rows, a.columns, [&](const int i, const int j) { return factor * a(i, j); });
}

constexpr Table operator+(const Table &a, const Table &b)
{
  return make_table(a.rows, a.columns, [&](const int i, const int j) { return a(i, j) + b(i, j); });
}

constexpr Table operator-(const Table &a, const Table &b)
{
  return a + -1. * b;
}

constexpr Table operator*(const Table &a, const Table &b)
{
  return make_table(a.rows, b.columns,
                    [&](const int i, const int j)
                    {
                      double sum = 0;
                      for (int k = 0; k < a.columns; ++k)
                        sum += a(i, k) * b(k, j);
                      return sum;
                    });
}

/// Gauss-Jordan elimination. The tables that we invert need no pivoting.
constexpr Table inverse(const Table &a)
{
  const int n = a.rows;
  std::array<std::array<long double, 2UL * max_control_points>, max_control_points> work{};
  for (int i = 0; i < n; ++i)
  {
    for (int j = 0; j < n; ++j)
      work[i][j] = a(i, j);
    work[i][n + i] = 1;
  }
  for (int pivot = 0; pivot < n; ++pivot)
    for (int i = 0; i < n; ++i)
    {
      const long double factor = i == pivot ? 0 : work[i][pivot] / work[pivot][pivot];
      for (int j = 0; j < 2 * n; ++j)
        work[i][j] -= factor * work[pivot][j];
    }
  return make_table(n, n,
                    [&](const int i, const int j)
                    { return static_cast<double>(work[i][n + j] / work[i][i]); });
}

namespace internal
{
template <const Table &table, bool add, typename Value, std::size_t n, std::size_t m>
RDMOOD_INLINE void multiply(const std::array<Value, n> &values, std::array<Value, m> &result)
{
  static_assert(m == table.rows && n == table.columns);
  using Number = typename Value::value_type;
  // One component at a time, so that the inputs stay in registers.
#pragma GCC unroll 1
  for (int c = 0; c < Value::size; ++c)
  {
    std::array<Number, n> inputs;
#pragma GCC unroll 20
    for (int j = 0; j < table.columns; ++j)
      inputs[j] = values[j][c];
#pragma GCC unroll 20
    for (int i = 0; i < table.rows; ++i)
    {
      Number sum = add ? result[i][c] : Number(0.);
#pragma GCC unroll 20
      for (int j = 0; j < table.columns; ++j)
        if (table(i, j) != 0)
          sum += table(i, j) * inputs[j];
      result[i][c] = sum;
    }
  }
}
} // namespace internal

/// result = table * values, for arrays of Vectors, which may be the same. Zeros cost nothing.
template <const Table &table, typename Values, typename Result>
RDMOOD_INLINE void set_product(const Values &values, Result &result)
{
  internal::multiply<table, false>(values, result);
}

template <const Table &table, typename Values, typename Result>
RDMOOD_INLINE void add_product(const Values &values, Result &result)
{
  internal::multiply<table, true>(values, result);
}
} // namespace rdmood
