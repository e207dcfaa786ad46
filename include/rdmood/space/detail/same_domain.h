#pragma once

#include <rdmood/space/detail/loose_cells.h>

namespace rdmood
{
/// Two meshes of one curved boundary may be apart by this share of a face's length. A circle of
/// four edges needs 0.21.
inline constexpr double boundary_gap = 0.25;

/// Says on all ranks where one mesh has a boundary that the other lacks; empty if there is no such
/// place. Each rank passes any share of the cells.
template <int dim>
std::string domain_difference(const LooseCells<dim> &theirs, const LooseCells<dim> &ours,
                              const Communicator &communicator);
} // namespace rdmood
