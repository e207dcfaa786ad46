#pragma once

#include <rdmood/base/communicator.h>
#include <rdmood/mesh/cell.h>

namespace rdmood
{
/// Refines and partitions quadrilaterals with p4est, and splits them. Each rank passes the whole
/// coarse mesh, two triangles for each quadrilateral, and gets only its fine cells and ghosts.
std::vector<MeshCell<2>> refine_in_forest(const std::vector<MeshCell<2>> &coarse, int times,
                                          const Communicator &communicator);
} // namespace rdmood
