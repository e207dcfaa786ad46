#pragma once

#include <rdmood/base/communicator.h>
#include <rdmood/mesh/box.h>

namespace rdmood
{
/// Refines and partitions a box in space with p4est. Each rank makes only its cells and ghosts.
std::vector<MeshCell<3>> cells_in_forest(const CubeGrid &grid, const Communicator &communicator);
} // namespace rdmood
