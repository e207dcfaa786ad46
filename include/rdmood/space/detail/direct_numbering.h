#pragma once

#include <rdmood/space/numbering.h>

namespace rdmood
{
/// As number_points, but from the cells' vertices, for a mesh that has no triangulation. The global
/// indices have gaps.
template <int dim>
PointNumbering number_directly(const DistributedMesh<dim> &mesh, const Lattice &lattice);
} // namespace rdmood
