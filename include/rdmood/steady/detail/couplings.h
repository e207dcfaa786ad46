#pragma once

#include <rdmood/space/space.h>
#include <rdmood/steady/detail/block_factors.h>

namespace rdmood
{
/// Points are coupled if they share a cell, or lie in the first `jump_rows` rows on both sides of a
/// face. Beside a curved cell, any number of rows above zero means all.
template <int dim>
Couplings couplings_of(const Space<dim> &space, int jump_rows);

/// All points of a rank, as a plane with this normal passes them. With the flow's direction,
/// factors in this order carry waves downstream in one sweep.
template <int dim>
std::vector<Index> order_along(const Space<dim> &space, const Vector<dim> &direction);

/// For each point of a rank.
template <int dim>
std::vector<bool> in_thin_cells(const Space<dim> &space);

/// A plane would take the lines across a thin layer one by one, and the factors would drop the
/// strong couplings within the next. This moves the layers to the front of an order, in the reverse
/// of a search from its end, which sweeps them from the wall outwards.
void put_layers_first(const Couplings &couplings, const std::vector<bool> &is_thin,
                      std::vector<Index> &order);
} // namespace rdmood
