#pragma once

#include <rdmood/mesh/bend.h>
#include <rdmood/mesh/cell.h>

#include <vector>

namespace rdmood
{
/// Curves through the boundary's nodes, which end at turns of more than `corner_angle` degrees.
/// Each edge takes a polynomial through the smoothest nodes around it, so a straight stretch stays
/// straight right up to a gentler kink too.
Bends<2> fit_boundary(const std::vector<MeshCell<2>> &cells, double corner_angle,
                      bool has_axis = false);

/// The same along the creases of a surface, each given once. They end where more than two meet.
Bends<3> fit_creases(const std::vector<std::array<MeshVertex<3>, 2>> &creases, double corner_angle);

/// A regular polygon whose turns equal the angle is round, whatever the rounding.
inline double least_smooth_cosine(const double corner_angle)
{
  return std::cos((corner_angle + 1e-4) * M_PI / 180);
}
} // namespace rdmood
