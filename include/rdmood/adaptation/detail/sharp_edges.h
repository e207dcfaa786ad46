#pragma once

#include <rdmood/mesh/distributed_mesh.h>

namespace rdmood
{
/// The walls' sharp edges that point into the gas, such as a wing's tail. One sets the circulation,
/// so an error counts the more the nearer it is. Every rank holds them all.
template <int dim>
class SharpEdges
{
public:
  /// `is_wall` is by patch.
  SharpEdges(const DistributedMesh<dim> &mesh, const std::vector<bool> &is_wall);

  /// From the nearest edge, over the size of the walls; but 1 at most.
  double distance(const Position<dim> &position) const;

  /// Its ends, which are the same in a plane.
  using Edge = std::array<Position<dim>, 2>;

private:
  double size = 0;
  std::vector<Edge> edges;
};
} // namespace rdmood
