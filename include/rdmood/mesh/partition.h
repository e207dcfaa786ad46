#pragma once

#include <rdmood/base/communicator.h>
#include <rdmood/mesh/cell.h>

namespace rdmood
{
/// Partitions the root's cells with METIS. Each rank gets its own and those that touch them.
template <int dim>
std::vector<MeshCell<dim>> scatter_cells(std::vector<MeshCell<dim>> cells,
                                         const Communicator &communicator);
} // namespace rdmood
