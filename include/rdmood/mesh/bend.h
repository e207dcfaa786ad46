#pragma once

#include <rdmood/base/number.h>

#include <functional>
#include <map>

namespace rdmood
{
/// How an edge departs from its chord: a polynomial of degree 6 that vanishes at both ends.
template <int dim>
struct Bend
{
  static constexpr int size = 5;

  /// Interpolates offset(t), where t runs from 0 to 1 along the edge.
  static Bend through(const std::function<Vector<dim>(double)> &offset);

  /// The offset where the edge's ends have these barycentric coordinates. Off the edge it fades
  /// to zero on the cell's other sides, smoothly enough to keep the element's order.
  template <typename Number>
  Vector<dim, Number> operator()(const Number &from, const Number &to) const
  {
    Vector<dim, Number> offset{};
    for (int d = 0; d < dim; ++d)
    {
      for (int power = size - 1; power >= 0; --power)
        offset[d] = offset[d] * (to - from) + coefficients[power][d];
      offset[d] = (from * to) * offset[d];
    }
    return offset;
  }

  /// The same curve from its other end.
  Bend reversed() const;

  /// The farthest that it strays from the chord's line.
  double sag(const Vector<dim> &chord) const;

  /// Whether the sag is more than the rounding of a straight edge's nodes.
  bool is_visible(const Position<dim> &from, const Position<dim> &to) const;

  std::array<Vector<dim>, size> coefficients{};
};

/// By the numbers of the edge's vertices. It runs from the lower number to the higher.
template <int dim>
using Bends = std::map<std::array<Index, 2>, Bend<dim>>;

/// Stores the bend of the edge that runs from vertex `from` to vertex `to`.
template <int dim>
void set_bend(Bends<dim> &bends, const Index from, const Index to, const Bend<dim> &bend)
{
  bends[{std::min(from, to), std::max(from, to)}] = from < to ? bend : bend.reversed();
}
} // namespace rdmood
