#pragma once

#include <rdmood/space/detail/loose_cells.h>

namespace rdmood
{
/// An admissible flow from any other mesh of the same domain, on this space. Each rank passes any
/// share of that flow's cells. A cell takes the best fit, which is exact for a polynomial of its
/// degree; or means of the flow, if that fit would ring or not be admissible.
template <int dim>
FieldOf<dim> transfer(LooseCells<dim> flow, const Space<dim> &space, const Gas<dim> &gas);
} // namespace rdmood
