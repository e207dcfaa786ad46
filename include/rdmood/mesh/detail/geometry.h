#pragma once

#include <rdmood/mesh/make_mesh.h>

namespace rdmood
{
/// Of a mesh after its refinements. The curved cells are an estimate, and zero until they are
/// known.
struct MeshSize
{
  double n_cells;
  double n_curved = 0;
};

/// As MeshReview.
using SizeReview = std::function<void(const MeshSize &, const std::vector<std::string> &warnings)>;

/// Turns the root's coarse mesh into each rank's part of a refined one, with its ghosts. The cells
/// are still those of straight parents.
template <int dim>
void share_out(CoarseMesh<dim> &mesh, int refinements, const Communicator &communicator);

/// Gives such a part its true shapes.
template <int dim>
std::unique_ptr<DistributedMesh<dim>> shaped(CoarseMesh<dim> part, int refinements,
                                             const Communicator &communicator);

/// The domain of a run: its coarse cells with their true shapes, from which every mesh is made.
template <int dim>
class Geometry
{
public:
  /// Reads and checks the mesh, as make_mesh does.
  Geometry(MeshSettings wanted, const Communicator &communicator, const SizeReview &review = {},
           std::ostream *log = nullptr);

  /// With each edge halved so often.
  std::unique_ptr<DistributedMesh<dim>> mesh(int refinements) const;

  /// On every rank: all of that mesh's cells by their ids, as if the coarse ones were straight.
  CoarseMesh<dim> whole_straight_mesh(int refinements) const;

  const MeshSettings settings;
  const Communicator communicator;

private:
  CoarseMesh<dim> straight_part(int refinements) const;

  /// On the root. A box takes no memory: it is built again when it is needed.
  CoarseMesh<dim> coarse;
};
} // namespace rdmood
