#pragma once

#include <rdmood/base/instantiate.h>

#include <array>
#include <cstdint>

/// Kernels are built from many small functions that only pay off once merged.
#define RDMOOD_INLINE [[gnu::always_inline]] inline

namespace rdmood
{
/// Numbers a cell, vertex, point or face on one rank.
using Index = std::uint32_t;
inline constexpr Index no_index = ~Index(0);

/// Numbers them over all ranks.
using GlobalIndex = std::uint64_t;

/// A short vector of scalars or of SIMD packs.
template <int n, typename Number = double>
struct Vector
{
  using value_type = Number;
  static constexpr int size = n;
  std::array<Number, n> entries;

  constexpr Number &operator[](const int i) { return entries[i]; }
  constexpr const Number &operator[](const int i) const { return entries[i]; }

  RDMOOD_INLINE friend Vector &operator+=(Vector &a, const Vector &b)
  {
    for (int i = 0; i < n; ++i)
      a[i] += b[i];
    return a;
  }

  RDMOOD_INLINE friend Vector &operator-=(Vector &a, const Vector &b)
  {
    for (int i = 0; i < n; ++i)
      a[i] -= b[i];
    return a;
  }

  RDMOOD_INLINE friend Vector operator+(const Vector &a, const Vector &b)
  {
    Vector sum;
    for (int i = 0; i < n; ++i)
      sum[i] = a[i] + b[i];
    return sum;
  }

  RDMOOD_INLINE friend Vector operator-(const Vector &a, const Vector &b)
  {
    Vector difference;
    for (int i = 0; i < n; ++i)
      difference[i] = a[i] - b[i];
    return difference;
  }

  RDMOOD_INLINE friend Vector operator*(const Number &factor, const Vector &a)
  {
    Vector product;
    for (int i = 0; i < n; ++i)
      product[i] = factor * a[i];
    return product;
  }

  RDMOOD_INLINE friend Number dot(const Vector &a, const Vector &b)
  {
    Number sum = a[0] * b[0];
    for (int i = 1; i < n; ++i)
      sum += a[i] * b[i];
    return sum;
  }
};

template <int dim>
using Position = Vector<dim>;
} // namespace rdmood
