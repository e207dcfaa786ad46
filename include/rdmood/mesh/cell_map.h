#pragma once

#include <rdmood/base/jet.h>
#include <rdmood/element/bernstein.h>
#include <rdmood/mesh/bend.h>
#include <rdmood/mesh/cell.h>
#include <rdmood/mesh/symmetry.h>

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
  /// Of the offset, as a polynomial.
  static constexpr int degree = Bend<dim>::size + 1;

  template <typename Coordinates>
  auto offset(const Coordinates &coordinates) const
  {
    auto sum = bubble(coordinates);
    for (std::size_t edge = 0; edge < bends.size(); ++edge)
    {
      const auto [from, to] = simplex_edges<dim>[edge];
      sum = sum + bends[edge](coordinates[from], coordinates[to]);
    }
    if constexpr (dim == 3)
      for (int face = 0; face <= dim; ++face)
        sum = sum + bulges[face](coordinates[face_vertex(dim, face, 0)],
                                 coordinates[face_vertex(dim, face, 1)],
                                 coordinates[face_vertex(dim, face, 2)]);
    return sum;
  }

  /// The offset's derivative by each coordinate.
  std::array<Vector<dim>, dim + 1> slopes(const bernstein::Barycentric &at) const;

  std::array<Bend<dim>, simplex_edges<dim>.size()> bends{};

  /// How far the boundary here is from that of the unrefined straight mesh, at most.
  double sag = 0;

  /// For each face of a tetrahedron, with its corners in the order of face_vertex.
  std::array<Bulge, dim == 3 ? 4 : 0> bulges{};
  Bubble<dim> bubble = {};
};

/// From barycentric coordinates to space, in a straight or a curved cell.
template <int dim>
class CellMap
{
public:
  using Coordinates = bernstein::Barycentric;
  using Path = std::array<Jet, max_dim + 1>;

  /// Keeps references to both. A straight cell has no shape.
  explicit CellMap(const MeshCell<dim> &cell, const CellShape<dim> *shape = nullptr,
                   const Symmetry symmetry = Symmetry::plane)
      : cell(cell), shape(shape), chord(cell), symmetry(symmetry)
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

  /// Whether measure_at() is the same everywhere.
  bool is_uniform() const { return !is_curved() && symmetry == Symmetry::plane; }

  /// What the weights of a rule are multiplied by, to integrate over the true, revolved cell.
  double measure_at(const Coordinates &at) const
  {
    return is_uniform() ? chord.measure : geometry(at).measure * weight_at(symmetry, position(at));
  }

  SimplexWeight<dim> chord_weight() const
  {
    SimplexWeight<dim> weight{static_cast<int>(symmetry), {}};
    for (int v = 0; v <= dim; ++v)
      weight.girths[v] = unit_girth(symmetry) * cell.vertices[v].position[dim - 1];
    return weight;
  }

  /// The coordinates along the straight line from a point in a direction.
  Path line(const Coordinates &start, const Vector<dim> &direction) const;

  /// Nothing if the position is not in the cell.
  std::optional<Coordinates> locate(const Position<dim> &position) const;

  /// The point of a face that is nearest to a position close by.
  Coordinates nearest_on_face(int face, const Position<dim> &target) const;

  /// The least ratio of the Jacobian to the straight cell's. A folded cell's is negative.
  double least_stretch() const { return tightest_point().first; }

  /// That ratio, and where it is.
  std::pair<double, Coordinates> tightest_point() const;

  const MeshCell<dim> &cell;
  const CellShape<dim> *const shape;

  /// Of the straight cell.
  const CellGeometry<dim> chord;

  const Symmetry symmetry;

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
