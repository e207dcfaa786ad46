#pragma once

#include <rdmood/mesh/bend.h>
#include <rdmood/mesh/cell.h>

#include <vector>

namespace rdmood
{
/// Smooth surfaces through the boundary's nodes. They end at creases: where faces meet at more than
/// `corner_angle` degrees, at periodic sides, and round plane regions, which stay plane.
std::pair<Bends<3>, Bulges> fit_surface(const std::vector<MeshCell<3>> &cells, double corner_angle);
} // namespace rdmood
