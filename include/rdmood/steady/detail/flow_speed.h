#pragma once

#include <rdmood/residual/boundary_faces.h>
#include <rdmood/residual/detail/slow_flow.h>

namespace rdmood
{
/// On all ranks: the Mach number that the boundaries' velocities and differences of pressure drive.
/// It is not known with sources, or if they drive nothing, and the flow then does not count as
/// slow.
template <int dim>
SlowFlow<dim> slow_flow_of(const Communicator &communicator, const Gas<dim> &gas,
                           const BoundaryFaces<dim> &boundary, bool has_sources);
} // namespace rdmood
