#pragma once

#include <rdmood/mesh/bend.h>
#include <rdmood/mesh/cell.h>

#include <vector>

namespace rdmood
{
/// Curves through the boundary's nodes, which end at turns of more than `corner_angle` degrees.
/// Each edge takes a polynomial through the smoothest nodes around it, so a straight stretch stays
/// straight right up to a gentler kink too.
Bends<2> fit_boundary(const std::vector<MeshCell<2>> &cells, double corner_angle);
} // namespace rdmood
