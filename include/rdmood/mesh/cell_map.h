#pragma once

#include <rdmood/base/jet.h>
#include <rdmood/element/bernstein.h>
#include <rdmood/mesh/bend.h>
#include <rdmood/mesh/cell.h>

#include <optional>

namespace rdmood
{
/// The vertices of each edge of a simplex.
template <int dim>
inline constexpr auto simplex_edges = []
{
  std::array<std::array<int, 2>, dim *(dim + 1) / 2> edges{};
  int next = 0;
  for (int to = 1; to <= dim; ++to)
    for (int from = 0; from < to; ++from)
      edges[next++] = {from, to};
  return edges;
}();

/// What a curved cell adds to the straight one through its vertices.
template <int dim>
struct CellShape
{
  template <typename Coordinates>
  auto offset(const Coordinates &coordinates) const
  {
    Vector<dim, typename Coordinates::value_type> sum{};
    for (std::size_t edge = 0; edge < bends.size(); ++edge)
    {
      const auto [from, to] = simplex_edges<dim>[edge];
      sum = sum + bends[edge](coordinates[from], coordinates[to]);
    }
    return sum;
  }

  std::array<Bend<dim>, simplex_edges<dim>.size()> bends{};

  /// How far the boundary here is from that of the unrefined straight mesh, at most.
  double sag = 0;
};

/// From barycentric coordinates to space, in a straight or a curved cell.
template <int dim>
class CellMap
{
public:
  using Coordinates = bernstein::Barycentric;
  using Path = std::array<Jet, max_dim + 1>;

  /// Keeps references to both. A straight cell has no shape.
  explicit CellMap(const MeshCell<dim> &cell, const CellShape<dim> *shape = nullptr)
      : cell(cell), shape(shape), chord(cell)
  {
  }

  bool is_curved() const { return shape != nullptr; }

  Position<dim> position(const Coordinates &at) const
  {
    return is_curved() ? cell.position(at) + shape->offset(at) : cell.position(at);
  }

  /// The straight cell that is tangent to this one at a point.
  CellGeometry<dim> geometry(const Coordinates &at) const
  {
    return is_curved() ? tangent(at) : chord;
  }

  /// The coordinates along the straight line from a point in a direction.
  Path line(const Coordinates &start, const Vector<dim> &direction) const;

  /// Nothing if the position is not in the cell.
  std::optional<Coordinates> locate(const Position<dim> &position) const;

  /// The point of a face that is nearest to a position close by.
  Coordinates nearest_on_face(int face, const Position<dim> &target) const;

  /// The least ratio of the Jacobian to the straight cell's. A folded cell's is negative.
  double least_stretch() const;

  const MeshCell<dim> &cell;
  const CellShape<dim> *const shape;

  /// Of the straight cell.
  const CellGeometry<dim> chord;

private:
  CellGeometry<dim> tangent(const Coordinates &at) const;
};

/// A point of a face in the coordinates of its cell.
constexpr bernstein::Barycentric on_face(const int dim, const int face,
                                         const bernstein::Barycentric &point)
{
  bernstein::Barycentric coordinates{};
  for (int v = 0; v < dim; ++v)
    coordinates[face_vertex(dim, face, v)] = point[v];
  return coordinates;
}
} // namespace rdmood
