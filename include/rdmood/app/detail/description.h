#pragma once

#include <rdmood/app/detail/discretisation.h>
#include <rdmood/stepping/detail/flow_view.h>

namespace rdmood
{
/// Prints the sizes, the boundaries, and estimates of steps and memory.
template <int dim>
void describe(const Discretisation<dim> &problem, const FlowView<dim> &view, std::ostream &out);
} // namespace rdmood
