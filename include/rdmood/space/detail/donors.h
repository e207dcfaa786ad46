#pragma once

#include <rdmood/space/detail/box_tree.h>

namespace rdmood
{
/// The cells of another mesh's flow that lie near a rank's own, as a function of the position.
template <int dim>
class Donors
{
public:
  /// Each rank passes any share of the flow's cells.
  Donors(LooseCells<dim> flow, const LooseCells<dim> &own, const Communicator &communicator);

  /// Outside the cells, as beyond the chord of a curved wall, it is the state nearest by. That is
  /// looked for within `reach` first. Throws an InputError if there is none.
  State<dim> at(const Position<dim> &position, double reach);
  /// The centres of the cells that meet a box.
  std::vector<Position<dim>> centres_in(const Box<dim> &box) const;

private:
  struct Spot
  {
    double distance = std::numeric_limits<double>::infinity();
    Index cell = 0;
    bernstein::Barycentric coordinates{};
  };
  Spot spot_in(Index cell, const Position<dim> &position, bool may_be_outside) const;
  Spot search(const Position<dim> &position, double reach) const;

  LooseCells<dim> list;
  BoxTree<dim> tree;
  Lattice lattice;
  /// The next position is likely to be in the same cell.
  Index last = no_index;
};
} // namespace rdmood
