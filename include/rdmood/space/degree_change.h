#pragma once

#include <rdmood/physics/gas.h>
#include <rdmood/space/space.h>

namespace rdmood
{
/// An admissible state on another space of the same mesh. It is the same function if that space
/// holds it, as a higher degree always does.
template <int dim>
FieldOf<dim> change_degree(const Space<dim> &from, const FieldOf<dim> &state, const Space<dim> &to,
                           const Gas<dim> &gas);
} // namespace rdmood
