#pragma once

#include <rdmood/base/vector.h>

#include <utility>
#include <vector>

namespace rdmood
{
/// Numbers ids in the order of their arrival. It is far quicker than a std::unordered_map, which
/// allocates for each entry.
class IdTable
{
public:
  explicit IdTable(const std::size_t expected = 0)
  {
    while (std::size_t(1) << bits < 2 * expected)
      ++bits;
    slots.resize(std::size_t(1) << bits);
  }

  /// The id's number, and whether it is new.
  std::pair<Index, bool> insert(const GlobalIndex id)
  {
    Slot &slot = slots[place_of(id)];
    if (slot.number != no_index)
      return {slot.number, false};
    slot = {id, count++};
    if (2 * std::size_t(count) > slots.size())
      grow();
    return {count - 1, true};
  }

  bool contains(const GlobalIndex id) const { return slots[place_of(id)].number != no_index; }
  Index size() const { return count; }

private:
  struct Slot
  {
    GlobalIndex id = 0;
    Index number = no_index;
  };

  std::size_t place_of(const GlobalIndex id) const
  {
    std::size_t place = (id ^ id >> 32) * 0x9E3779B97F4A7C15 >> (64 - bits);
    while (slots[place].number != no_index && slots[place].id != id)
      place = (place + 1) & (slots.size() - 1);
    return place;
  }

  void grow()
  {
    for (const Slot &slot : std::exchange(slots, std::vector<Slot>(std::size_t(1) << ++bits)))
      if (slot.number != no_index)
        slots[place_of(slot.id)] = slot;
  }

  int bits = 4;
  std::vector<Slot> slots;
  Index count = 0;
};
} // namespace rdmood
