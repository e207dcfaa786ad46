#pragma once

#include <rdmood/base/number.h>
#include <rdmood/element/lattice.h>

#include <algorithm>
#include <functional>
#include <map>

namespace rdmood
{
/// How an edge departs from its chord: a polynomial that vanishes at both ends. Its degree is 6,
/// but 4 in space, where integrals over curved cells cost far more.
template <int dim>
struct Bend
{
  static constexpr int size = dim == 3 ? 3 : 5;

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

  /// The offset's derivatives by the two coordinates.
  std::array<Vector<dim>, 2> slopes(double from, double to) const;

  /// The same curve from its other end.
  Bend reversed() const;

  /// The farthest that it strays from the chord's line.
  double sag(const Vector<dim> &chord) const;

  /// Whether the sag is more than the rounding of a straight edge's nodes.
  bool is_visible(const Position<dim> &from, const Position<dim> &to) const
  {
    return sag(to - from) > 1e-9 * norm(to - from) + 1e-14 * norm(from);
  }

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

/// The barycentric coordinates in a triangle.
using FacePoint = std::array<double, 3>;

/// What a triangle in space adds to its edges' bends. With them it spans all of degree 4.
struct Bulge
{
  /// Interpolates an offset that vanishes on the edges.
  static Bulge through(const std::function<Vector<3>(const FacePoint &)> &offset);

  template <typename Number>
  Vector<3, Number> operator()(const Number &a, const Number &b, const Number &c) const
  {
    const Number bubble = a * b * c;
    Vector<3, Number> offset{};
    for (int d = 0; d < 3; ++d)
      offset[d] =
          bubble * (a * coefficients[0][d] + b * coefficients[1][d] + c * coefficients[2][d]);
    return offset;
  }

  /// The offset's derivatives by the three coordinates.
  std::array<Vector<3>, 3> slopes(const FacePoint &at) const;

  /// One for each corner.
  std::array<Vector<3>, 3> coefficients{};
};

/// What the inside of a cell adds to its edges and faces. With them it spans all of their degree,
/// which a cell needs to follow a wall whose curvature changes by more than its thickness.
template <int dim>
struct Bubble
{
  using Point = std::array<double, max_dim + 1>;

  /// It is the product of all coordinates, times a sum of their powers.
  static constexpr Lattice powers{dim, dim == 1 ? 0 : Bend<dim>::size - dim};

  /// Interpolates an offset that vanishes on the faces.
  static Bubble through(const std::function<Vector<dim>(const Point &)> &offset);

  template <typename Coordinates>
  auto operator()(const Coordinates &at) const
  {
    Vector<dim, typename Coordinates::value_type> sum{};
    for (int term = 0; term < powers.size && !is_flat(); ++term)
    {
      auto product = at[0];
      for (int v = 0; v <= dim; ++v)
        for (int count = v == 0 ? 1 : 0; count <= powers[term][v]; ++count)
          product = product * at[v];
      for (int d = 0; d < dim; ++d)
        sum[d] = sum[d] + product * coefficients[term][d];
    }
    return sum;
  }

  /// The offset's derivative by each coordinate.
  std::array<Vector<dim>, dim + 1> slopes(const Point &at) const;

  bool is_flat() const
  {
    return std::all_of(coefficients.begin(), coefficients.end(),
                       [](const Vector<dim> &c) { return dot(c, c) == 0; });
  }

  std::array<Vector<dim>, powers.size> coefficients{};
};

using Triangle = std::array<Index, 3>;

/// By the numbers of the triangle's vertices, in ascending order.
using Bulges = std::map<Triangle, Bulge>;
} // namespace rdmood
