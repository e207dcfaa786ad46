#pragma once

#include <rdmood/base/vector.h>

#include <cmath>

/// Functions that take a scalar or a SIMD pack, so that pointwise code serves both.
namespace rdmood
{
using std::abs;
using std::sqrt;

RDMOOD_INLINE double select(const bool condition, const double yes, const double no)
{
  return condition ? yes : no;
}

template <typename Pack>
RDMOOD_INLINE Pack select(const typename Pack::mask_type &condition, const Pack &yes,
                          const Pack &no)
{
  Pack chosen = no;
  where(condition, chosen) = yes;
  return chosen;
}

template <typename Mask, int n, typename Pack>
RDMOOD_INLINE Vector<n, Pack> select(const Mask &condition, const Vector<n, Pack> &yes,
                                     Vector<n, Pack> no)
{
  for (int i = 0; i < n; ++i)
    no[i] = select(condition, yes[i], no[i]);
  return no;
}

// GCC 12 does not inline the library's max and min for packs.
template <typename Number>
RDMOOD_INLINE Number larger(const Number &a, const Number &b)
{
  return select(a > b, a, b);
}

template <typename Number>
RDMOOD_INLINE Number smaller(const Number &a, const Number &b)
{
  return select(a < b, a, b);
}

template <typename Number>
RDMOOD_INLINE Vector<3, Number> cross(const Vector<3, Number> &a, const Vector<3, Number> &b)
{
  return {{a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]}};
}

template <int n, typename Number>
RDMOOD_INLINE Number norm(const Vector<n, Number> &a)
{
  if constexpr (n == 1)
    return abs(a[0]);
  else
    return sqrt(dot(a, a));
}
} // namespace rdmood
