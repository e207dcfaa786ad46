#pragma once

#include <rdmood/space/detail/loose_cells.h>

#include <limits>
#include <numeric>

namespace rdmood
{
template <int dim>
struct Box
{
  explicit Box(const Position<dim> &point = {}) : low(point), high(point) {}

  /// Holds all of a cell.
  Box(const LooseCells<dim> &list, const Index cell) : Box(list.cells[cell].vertices[0])
  {
    for (const Position<dim> &vertex : list.cells[cell].vertices)
      include(Box(vertex));
    // The products of barycentric coordinates in each part of a shape are at most these.
    double offset = 0;
    if (const CellShape<dim> *shape = list.shape_of(cell))
    {
      for (const Bend<dim> &bend : shape->bends)
        for (const Vector<dim> &coefficient : bend.coefficients)
          offset += norm(coefficient) / 4;
      for (const Bulge &bulge : shape->bulges)
        for (const Vector<3> &coefficient : bulge.coefficients)
          offset += norm(coefficient) / 27;
      for (const Vector<dim> &coefficient : shape->bubble.coefficients)
        offset += norm(coefficient) / 27;
    }
    *this = widened(offset);
  }

  void include(const Box &other)
  {
    for (int d = 0; d < dim; ++d)
    {
      low[d] = std::min(low[d], other.low[d]);
      high[d] = std::max(high[d], other.high[d]);
    }
  }

  Box widened(const double margin) const
  {
    Box wider = *this;
    for (int d = 0; d < dim; ++d)
    {
      wider.low[d] -= margin;
      wider.high[d] += margin;
    }
    return wider;
  }

  bool meets(const Box &other) const
  {
    for (int d = 0; d < dim; ++d)
      if (low[d] > other.high[d] || other.low[d] > high[d])
        return false;
    return true;
  }

  double size() const { return norm(high - low); }

  Position<dim> low;
  Position<dim> high;
};

/// Finds the boxes that meet another. Boost's R-tree would take longer to compile than to run.
template <int dim>
class BoxTree
{
public:
  explicit BoxTree(std::vector<Box<dim>> given)
      : boxes(std::move(given)), order(boxes.size()), hulls(boxes.size())
  {
    std::iota(order.begin(), order.end(), 0);
    build(0, order.size());
  }

  /// Calls visit(the number of a box).
  template <typename Visitor>
  void for_each_meeting(const Box<dim> &box, const Visitor &visit) const
  {
    search(0, order.size(), box, visit);
  }

  const std::vector<Box<dim>> boxes;

private:
  /// The middle of each stretch of the order splits it, and keeps its hull.
  void build(const std::size_t first, const std::size_t last)
  {
    if (first == last)
      return;
    const std::size_t middle = (first + last) / 2;
    Box<dim> hull = boxes[order[first]];
    Box<dim> corners(hull.low);
    for (std::size_t i = first; i < last; ++i)
    {
      hull.include(boxes[order[i]]);
      corners.include(Box<dim>(boxes[order[i]].low));
    }
    const auto spread = (corners.high - corners.low).entries;
    const int axis = std::max_element(spread.begin(), spread.end()) - spread.begin();
    std::nth_element(order.begin() + first, order.begin() + middle, order.begin() + last,
                     [&](const Index a, const Index b)
                     { return boxes[a].low[axis] < boxes[b].low[axis]; });
    hulls[middle] = hull;
    build(first, middle);
    build(middle + 1, last);
  }

  template <typename Visitor>
  void search(const std::size_t first, const std::size_t last, const Box<dim> &box,
              const Visitor &visit) const
  {
    const std::size_t middle = (first + last) / 2;
    if (first == last || !hulls[middle].meets(box))
      return;
    if (boxes[order[middle]].meets(box))
      visit(order[middle]);
    search(first, middle, box, visit);
    search(middle + 1, last, box, visit);
  }

  std::vector<Index> order;
  std::vector<Box<dim>> hulls;
};

/// Round each cell, and wider by a share of its size.
template <int dim>
std::vector<Box<dim>> boxes_of(const LooseCells<dim> &list, const double margin)
{
  std::vector<Box<dim>> boxes;
  boxes.reserve(list.cells.size());
  for (Index cell = 0; cell < list.cells.size(); ++cell)
  {
    const Box<dim> box(list, cell);
    boxes.push_back(box.widened(margin * box.size()));
  }
  return boxes;
}
} // namespace rdmood
