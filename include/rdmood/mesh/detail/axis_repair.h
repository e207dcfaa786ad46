#pragma once

#include <rdmood/mesh/raw_mesh.h>

namespace rdmood
{
/// Moves vertices of the boundary onto the axis if only a CAD program's tolerance keeps them off
/// it. Returns the longest move, or zero if none is more than rounding.
double move_onto_axis(RawMesh<2> &mesh);
} // namespace rdmood
