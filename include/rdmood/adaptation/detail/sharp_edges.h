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

  struct Nearness
  {
    /// From the nearest edge, over the size of the walls; 1 if there is none.
    double distance;

    /// The eddy behind a blunt edge would not stay steady in cells smaller than this.
    double least_cell;
  };
  Nearness at(const Position<dim> &position) const;

private:
  struct Edge
  {
    /// They are the same in a plane.
    std::array<Position<dim>, 2> ends;

    /// Into the body.
    Vector<dim> inward;

    /// How far its eddy reaches; zero for a sharp one.
    double eddy;
  };

  void measure_eddies();

  double size = 0;
  std::vector<Edge> edges;
};
} // namespace rdmood
