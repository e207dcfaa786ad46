#pragma once

#include <rdmood/base/index_set.h>
#include <rdmood/mesh/detail/bisection/trees.h>
#include <rdmood/physics/gas.h>
#include <rdmood/space/space.h>

namespace rdmood
{
/// Asks for fine cells wherever a cell's waves can get to before the mesh changes again.
template <int dim>
class Buffer
{
public:
  /// Keeps a reference to the bisection.
  explicit Buffer(const Bisection<dim> &bisection);

  /// `wishes` are those for the own cells, and `span` is the time.
  std::vector<BallWish<dim>> round(const std::vector<CellWish> &wishes, const Space<dim> &space,
                                   const Gas<dim> &gas, const FieldOf<dim> &state,
                                   double span) const;

private:
  struct Root
  {
    Position<dim> centre;
    double radius;
    std::array<Index, dim + 1> neighbours;

    /// From a position here to the same one as the neighbour sees it, across a periodic side.
    std::array<Vector<dim>, dim + 1> shifts;
  };

  /// Adds the ball for each root that it meets. It passes no wall.
  void spread(const BallWish<dim> &ball, IndexSet &reached,
              std::vector<BallWish<dim>> &balls) const;

  const Bisection<dim> &bisection;
  std::vector<Root> roots;
};
} // namespace rdmood
