#pragma once

#include <rdmood/base/detail/enclosure.h>
#include <rdmood/physics/gas.h>
#include <rdmood/space/jump_projection.h>
#include <rdmood/space/space.h>

namespace rdmood
{
template <int dim>
using FlowFunction = std::function<Primitives<dim>(const Position<dim> &)>;

/// Admissible control values for an admissible flow, with the same totals. They are of order
/// degree + 1 where the flow is smooth, and within the flow's bounds in a cell with a jump.
/// What `flow` throws on one rank is thrown on all.
template <int dim>
FieldOf<dim> project(const Space<dim> &space, const Gas<dim> &gas, const FlowFunction<dim> &flow,
                     JumpProjection jumps = JumpProjection::lumped);

/// The same, but with the totals of features that are smaller than a cell too. `doubtful` gets the
/// slots of the primitives for which that fails.
template <int dim>
FieldOf<dim> project_finely(const Space<dim> &space, const Gas<dim> &gas,
                            const FlowFunction<dim> &flow, const Encloser &enclose,
                            JumpProjection jumps, std::vector<int> *doubtful = nullptr);
} // namespace rdmood
