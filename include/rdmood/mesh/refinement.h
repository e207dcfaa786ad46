#pragma once

#include <rdmood/mesh/cell.h>

#include <vector>

namespace rdmood
{
/// Cuts each cell of a mesh into similar ones. Any fine cell can be made on its own, with numbers
/// that all ranks agree on.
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

private:
  MeshVertex<dim> vertex(Index parent, const Node &node) const;

  const std::vector<MeshCell<dim>> &coarse;
  int n;
  GlobalIndex n_vertices = 0;
  /// For each face of each cell, a number that it shares with its twin in the same place,
  std::vector<GlobalIndex> faces;
  /// and one that it shares with any twin.
  std::vector<GlobalIndex> periodic_faces;
};
} // namespace rdmood
