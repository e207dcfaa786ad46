#pragma once

#include <rdmood/element/lattice.h>

namespace rdmood
{
/// Two adjacent control points. Point i has one more power of vertex a, and j of vertex b.
struct NetEdge
{
  int i;
  int j;
  int a;
  int b;
  /// The sub-cell couplings are c_ij = weight_i * normal(b) and c_ji = weight_j * normal(a).
  double weight_i;
  double weight_j;

  /// In a triangle, the third point of the sub-cell.
  int apex = 0;

  /// The sub-cell, as a point of the lattice of one degree less, and the edge of the cell that is
  /// parallel to this one, as in `lattice_edges`.
  int sub_cell = 0;
  int parallel = 0;
};

/// The number of the edge between two different vertices.
constexpr int edge_between(const int a, const int b)
{
  int edge = 0;
  while ((1 << lattice_edges[edge][0] | 1 << lattice_edges[edge][1]) != (1 << a | 1 << b))
    ++edge;
  return edge;
}

/// For each sub-cell, its control point towards each vertex.
template <int dim, int degree>
inline constexpr auto sub_cells = []
{
  std::array<std::array<int, dim + 1>, n_control_points(dim, degree - 1)> points{};
  for (int lower = 0; lower < n_control_points(dim, degree - 1); ++lower)
    for (int v = 0; v <= dim; ++v)
      points[lower][v] = Lattice(dim, degree).raised(lower, v);
  return points;
}();

template <int dim, int degree>
inline constexpr auto control_net = []
{
  const Lattice lattice(dim, degree);
  std::array<NetEdge, n_control_points(dim, degree - 1) * dim *(dim + 1) / 2> edges{};
  int next = 0;
  for (int lower = 0; lower < n_control_points(dim, degree - 1); ++lower)
    for (int a = 0; a < dim; ++a)
      for (int b = a + 1; b <= dim; ++b)
      {
        const int i = lattice.raised(lower, a);
        const int j = lattice.raised(lower, b);
        const double size = lattice.size;
        NetEdge &edge = edges[next++] = {i, j, a, b, lattice[i][a] / size, lattice[j][b] / size};
        edge.apex = dim == 2 ? lattice.raised(lower, 3 - a - b) : 0;
        edge.sub_cell = lower;
        edge.parallel = edge_between(a, b);
      }
  return edges;
}();
} // namespace rdmood
