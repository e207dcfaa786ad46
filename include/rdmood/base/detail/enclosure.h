#pragma once

#include <rdmood/base/vector.h>

#include <algorithm>
#include <functional>
#include <vector>

namespace rdmood
{
/// What is known of a function over a whole region, which no sampling could promise.
struct Enclosure
{
  static Enclosure between(const double low, const double high) { return {low, high, high - low}; }

  double width() const { return high - low; }
  bool holds(const double value) const { return low <= value && value <= high; }
  double size() const { return std::max(-low, high); }

  double low = 0;
  double high = 0;
  /// How much it would change across the region at its steepest slope. Infinite at a jump.
  double climb = 0;
  /// Whether a condition on the time alone may change it.
  bool switches = false;
};

/// A function may be the product of one of the position and one of the time.
enum class Factor
{
  both,
  of_position,
  of_time
};

/// A box, for a span of time.
struct Region
{
  template <int dim>
  void include(const Position<dim> &point)
  {
    for (int d = 0; d < dim; ++d)
      axes[d] = Enclosure::between(std::min(point[d], is_empty ? point[d] : axes[d].low),
                                   std::max(point[d], is_empty ? point[d] : axes[d].high));
    is_empty = false;
  }

  Region during(const double start, const double end) const
  {
    Region result = *this;
    result.time = Enclosure::between(start, end);
    return result;
  }

  std::array<Enclosure, 3> axes{};
  Enclosure time{};
  Factor factor = Factor::both;
  bool is_empty = true;
  /// If set, it gets each part of the function that depends on the time alone; as zero where it has
  /// no effect.
  std::vector<Enclosure> *signals = nullptr;
};

/// One for each slot of a state. The spare ones are zero.
using Enclosures = std::array<Enclosure, 5>;

/// Never throws. It is empty for a function that can only be sampled.
using Encloser = std::function<Enclosures(const Region &)>;
} // namespace rdmood
