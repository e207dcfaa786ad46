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

private:
  MeshSettings settings;
  Communicator communicator;
  /// On the root. A box takes no memory: it is built again when it is needed.
  CoarseMesh<dim> coarse;
};
} // namespace rdmood
