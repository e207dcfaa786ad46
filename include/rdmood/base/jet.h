#pragma once

namespace rdmood
{
/// A quantity with its first two derivatives along a path. Sums and products carry them on.
struct Jet
{
  // NOLINTNEXTLINE(google-explicit-constructor): a constant is a jet too.
  Jet(const double value = 0, const double first = 0, const double second = 0)
      : value(value), first(first), second(second)
  {
  }

  friend Jet operator+(const Jet &a, const Jet &b)
  {
    return {a.value + b.value, a.first + b.first, a.second + b.second};
  }

  friend Jet operator-(const Jet &a, const Jet &b) { return a + -1. * b; }

  friend Jet operator*(const Jet &a, const Jet &b)
  {
    return {a.value * b.value, a.first * b.value + a.value * b.first,
            a.second * b.value + 2 * a.first * b.first + a.value * b.second};
  }

  double value;
  double first;
  double second;
};
} // namespace rdmood
