#pragma once

namespace rdmood
{
/// No choice may hang on a difference below this share of a quantity's size. Flat and symmetric
/// data give exact ties, which rounding, and so the number of ranks, would otherwise decide.
inline constexpr double rounding_share = 1e-9;

/// Whether `a` wins against a non-negative `b`. In a tie it does not. For scalars or packs.
template <typename Number>
auto clearly_exceeds(const Number &a, const Number &b)
{
  return a > (1 + rounding_share) * b;
}
} // namespace rdmood
