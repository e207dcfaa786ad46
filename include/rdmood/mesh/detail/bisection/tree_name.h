#pragma once

#include <rdmood/base/vector.h>

#include <algorithm>
#include <numeric>
#include <vector>

namespace rdmood
{
/// A cell of the first mesh is the root of a tree. A path is a leading one, then a bit for each
/// bisection.
struct TreeName
{
  int depth() const { return 63 - __builtin_clzll(path); }

  Index root = 0;
  std::uint64_t path = 1;
};

/// Puts items that have a `name` in the order in which a walk through the trees meets them.
template <typename Item>
void sort_by_name(std::vector<Item> &items, const Index n_roots)
{
  std::vector<std::size_t> ends(n_roots + 1, 0);
  for (const Item &item : items)
    ++ends[item.name.root + 1];
  std::partial_sum(ends.begin(), ends.end(), ends.begin());
  std::vector<Item> sorted(items.size());
  for (const Item &item : items)
    sorted[ends[item.name.root]++] = item;
  const auto is_before = [](const Item &a, const Item &b)
  { return a.name.path << (63 - a.name.depth()) < b.name.path << (63 - b.name.depth()); };
  for (Index root = 0; root < n_roots; ++root)
    if (const auto first = sorted.begin() + (root == 0 ? 0 : ends[root - 1]);
        !std::is_sorted(first, sorted.begin() + ends[root], is_before))
      std::sort(first, sorted.begin() + ends[root], is_before);
  items = std::move(sorted);
}

/// Shares out the sorted items that overlap a cell of this depth between its halves. One that holds
/// the whole cell goes to both.
template <typename Item>
std::array<std::pair<Item *, Item *>, 2> halve_by_name(Item *const first, Item *const last,
                                                       const int depth)
{
  if (first == last || first->name.depth() <= depth)
    return {{{first, last}, {first, last}}};
  Item *const middle =
      std::partition_point(first, last,
                           [&](const Item &item) {
                             return (item.name.path >> (item.name.depth() - depth - 1) & 1) == 0;
                           });
  return {{{first, middle}, {middle, last}}};
}
} // namespace rdmood
