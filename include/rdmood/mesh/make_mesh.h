#pragma once

#include <rdmood/mesh/distributed_mesh.h>

namespace rdmood
{
/// Hears of the mesh on the root before it is refined, and of an estimate before a script is
/// meshed. It may refuse by throwing.
using MeshReview =
    std::function<void(double n_fine_cells, const std::vector<std::string> &warnings)>;

/// Reads or builds the mesh, refines it, and gives each rank its part. `log` is told when a script
/// is meshed, which can take long.
template <int dim>
std::unique_ptr<DistributedMesh<dim>>
make_mesh(const MeshSettings &settings, const Communicator &communicator,
          const MeshReview &review = {}, std::ostream *log = nullptr);

/// The same for a mesh that the root holds.
template <int dim>
std::unique_ptr<DistributedMesh<dim>> distribute(CoarseMesh<dim> coarse, int refinements,
                                                 const Communicator &communicator);
} // namespace rdmood
