#pragma once

#include <rdmood/base/record.h>

namespace rdmood
{
/// The control values that have no equation, but are held at zero: the radial momentum on an axis.
/// Left free, that would halve the stable step. Its energy stays, so a state remains admissible.
template <int dim>
class HeldValues
{
public:
  void add(const Index point, const int slot)
  {
    slots.resize(std::max<std::size_t>(slots.size(), point + 1), 0);
    if (slots[point] == 0)
      points.push_back(point);
    slots[point] |= 1U << slot;
  }

  bool empty() const { return points.empty(); }
  bool holds_any(const Index point) const { return point < slots.size() && slots[point] != 0; }
  bool holds(const Index point, const int slot) const
  {
    return point < slots.size() && (slots[point] >> slot & 1U) != 0;
  }

  /// For a state, a rate or a residual alike.
  RecordOf<dim> applied(const Index point, RecordOf<dim> value) const
  {
    for (int slot = 0; holds_any(point) && slot < dim + 2; ++slot)
      if (holds(point, slot))
        value[slot] = 0;
    return value;
  }

  void apply(FieldOf<dim> &field) const
  {
    for (const Index point : points)
      field[point] = applied(point, field[point]);
  }

private:
  std::vector<Index> points;
  /// A bit for each held slot of a point.
  std::vector<std::uint8_t> slots;
};
} // namespace rdmood
