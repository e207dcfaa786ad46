#pragma once

#include <array>

namespace rdmood
{
inline constexpr int max_dim = 3;
inline constexpr int max_degree = 3;

/// The powers of the barycentric coordinates in a Bernstein polynomial.
using Exponents = std::array<int, max_dim + 1>;

constexpr int n_control_points(const int dim, const int degree)
{
  return dim == 0 ? 1 : n_control_points(dim - 1, degree) * (degree + dim) / dim;
}

inline constexpr int max_control_points = n_control_points(max_dim, max_degree);

/// Returns work(the degree, as a constant).
template <typename Work>
auto with_degree(const int degree, const Work &work)
{
  if (degree == 1)
    return work(std::integral_constant<int, 1>());
  if (degree == 2)
    return work(std::integral_constant<int, 2>());
  return work(std::integral_constant<int, 3>());
}

/// Face f lies opposite vertex f. This is the cell's number for its vertex v; v = dim gives f.
constexpr int face_vertex(const int dim, const int face, const int v)
{
  return (face + 1 + v) % (dim + 1);
}

/// The vertices of a tetrahedron's edges in deal.II's order. Lower simplices have the first few.
inline constexpr std::array<std::array<int, 2>, 6> lattice_edges{
    {{0, 1}, {1, 2}, {2, 0}, {0, 3}, {1, 3}, {2, 3}}};

/// The control points of a simplex in the order of deal.II: vertices, edges, triangles. VTK's
/// differs only in a tetrahedron's triangles.
class Lattice
{
public:
  constexpr Lattice(const int dim, const int degree)
      : dim(dim), degree(degree), size(n_control_points(dim, degree))
  {
    if (degree == 0)
      return;
    int next = 0;
    for (int v = 0; v <= dim; ++v)
      points[next++][v] = degree;
    for (int edge = 0; edge < dim * (dim + 1) / 2; ++edge)
      for (int step = 1; step < degree; ++step, ++next)
      {
        points[next][lattice_edges[edge][0]] = degree - step;
        points[next][lattice_edges[edge][1]] = step;
      }
    for (int opposite = max_dim; next < size; --opposite, ++next)
      for (int v = 0; v <= dim; ++v)
        points[next][v] = v == opposite ? 0 : 1;
  }

  constexpr const Exponents &operator[](const int point) const { return points[point]; }

  constexpr int find(const Exponents &exponents) const
  {
    for (int point = 0; point < size; ++point)
    {
      bool same = true;
      for (int v = 0; v <= dim; ++v)
        same = same && points[point][v] == exponents[v];
      if (same)
        return point;
    }
    return -1;
  }

  /// Point `lower` of the lattice of one degree less, moved one step towards a vertex.
  constexpr int raised(const int lower, const int vertex) const
  {
    Exponents exponents = Lattice(dim, degree - 1)[lower];
    ++exponents[vertex];
    return find(exponents);
  }

  /// The rows parallel to a face are lattices of their own; row 0 lies on the face.
  constexpr int row_point(const int face, const int row, const int point) const
  {
    const Exponents along = Lattice(dim - 1, degree - row)[point];
    Exponents exponents{};
    for (int v = 0; v < dim; ++v)
      exponents[face_vertex(dim, face, v)] = along[v];
    exponents[face] = row;
    return find(exponents);
  }

  int dim;
  int degree;
  int size;

private:
  std::array<Exponents, max_control_points> points{};
};
} // namespace rdmood
