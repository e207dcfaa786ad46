#pragma once

#include <rdmood/base/vector.h>

#include <vector>

namespace rdmood
{
/// A set of small indices that never allocates, and is cleared in the time it took to fill.
class IndexSet
{
public:
  explicit IndexSet(const Index limit) : is_member(limit, 0) { list.reserve(limit); }

  /// Returns whether the index is new.
  bool insert(const Index index)
  {
    if (contains(index))
      return false;
    is_member[index] = 1;
    list.push_back(index);
    return true;
  }

  bool contains(const Index index) const { return is_member[index] != 0; }

  void clear()
  {
    for (const Index index : list)
      is_member[index] = 0;
    list.clear();
  }

  /// In the order of insertion.
  const std::vector<Index> &members() const { return list; }

private:
  // Not a char, whose stores the compiler must assume to change any other variable.
  std::vector<std::uint16_t> is_member;
  std::vector<Index> list;
};
} // namespace rdmood
