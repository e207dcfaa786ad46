#pragma once

#include <rdmood/mesh/distributed_mesh.h>

namespace rdmood
{
struct PointNumbering
{
  /// For each cell, ghosts too, its control points in the order of Lattice. Points are numbered
  /// in the order in which the cells reach them.
  std::vector<Index> cell_points;
  /// For each point, its DoF index. Periodic images share the lowest of theirs.
  std::vector<GlobalIndex> global_indices;
};

/// Distributes the DoFs of FE_SimplexBernstein, orients the edges, and ties periodic sides.
template <int dim>
PointNumbering number_points(const DistributedMesh<dim> &mesh, int degree);
} // namespace rdmood
