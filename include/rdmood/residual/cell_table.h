#pragma once

#include <rdmood/base/vector.h>

#include <vector>

namespace rdmood
{
/// Items that a few of a rank's own cells have. They are added in the order of the cells.
template <typename Item>
class CellTable
{
public:
  Item &add(const Index cell)
  {
    starts.resize(cell + 2, items.size());
    ++starts.back();
    return items.emplace_back();
  }

  bool has(const Index cell) const
  {
    return cell + 1 < starts.size() && starts[cell] < starts[cell + 1];
  }

  /// No cell from this one on has any.
  Index end() const { return starts.size(); }

  template <typename Visitor>
  void for_each(const Visitor &visit) const
  {
    for (const Item &item : items)
      visit(item);
  }

  template <typename Visitor>
  void for_each(const std::vector<Index> &cells, const Visitor &visit) const
  {
    if (!items.empty())
      for (const Index cell : cells)
        if (cell + 1 < starts.size())
          for (Index item = starts[cell]; item < starts[cell + 1]; ++item)
            visit(items[item]);
  }

private:
  std::vector<Item> items;
  std::vector<Index> starts;
};
} // namespace rdmood
