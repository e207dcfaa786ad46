#pragma once

#include <rdmood/mesh/cell.h>

#include <vector>

namespace rdmood
{
/// Cuts each cell of a mesh into smaller ones of equal measure. Any fine cell can be made on its
/// own, with numbers that all ranks agree on. In a tetrahedron, the new inner edges run as from the
/// middle of edge 0-2 to that of edge 1-3.
template <int dim>
class Refinement
{
public:
  /// Barycentric coordinates of a fine vertex in its coarse cell, times subdivisions().
  using Node = std::array<int, dim + 1>;

  /// Keeps a reference to the cells.
  Refinement(const std::vector<MeshCell<dim>> &coarse, int times);

  int subdivisions() const { return n; }

  /// The fine cell with these vertices, which must be positively oriented.
  MeshCell<dim> child(Index parent, const std::array<Node, dim + 1> &nodes) const;

  std::vector<MeshCell<dim>> all_children() const;

  MeshVertex<dim> vertex(Index parent, const Node &node) const;

private:
  const std::vector<MeshCell<dim>> &coarse;
  int n;
  GlobalIndex n_vertices = 0;
  /// For each face and edge of each cell, a number that it shares with those in the same place,
  std::vector<GlobalIndex> parts;
  /// and one that it shares with its periodic images too.
  std::vector<GlobalIndex> periodic_parts;
};
} // namespace rdmood
