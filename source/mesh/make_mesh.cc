#include <rdmood/mesh/detail/geometry.h>
#include <rdmood/mesh/forest.h>
#include <rdmood/mesh/partition.h>
#include <rdmood/mesh/refinement.h>

namespace rdmood
{
namespace
{
void broadcast(std::vector<Patch> &patches, const Communicator &communicator)
{
  const auto roots_count = [&](const std::size_t own)
  { return static_cast<std::size_t>(communicator.max(communicator.is_root() ? own : 0)); };
  patches.resize(roots_count(patches.size()));
  for (Patch &patch : patches)
  {
    std::vector<BoundaryGroup> groups(patch.begin(), patch.end());
    groups.resize(roots_count(groups.size()));
    for (BoundaryGroup &group : groups)
    {
      communicator.broadcast(group.name);
      communicator.broadcast(group.number);
    }
    patch = Patch(groups.begin(), groups.end());
  }
}

template <int dim>
std::vector<MeshCell<dim>> local_cells(CoarseMesh<dim> &coarse, const int refinements,
                                       const Communicator &communicator)
{
  std::vector<MeshCell<dim>> cells = std::move(coarse.cells);
  if (refinements == 0)
    return scatter_cells(std::move(cells), communicator);

  if constexpr (dim == 2)
    if (communicator.max(coarse.from_quadrilaterals ? 1 : 0) > 0)
    {
      communicator.broadcast(cells);
      return refine_in_forest(cells, refinements, communicator);
    }
  return scatter_cells(Refinement<dim>(cells, refinements).all_children(), communicator);
}
} // namespace

template <int dim>
void share_out(CoarseMesh<dim> &mesh, const int refinements, const Communicator &communicator)
{
  broadcast(mesh.patches, communicator);
  communicator.broadcast(mesh.shapes);
  mesh.cells = local_cells(mesh, refinements, communicator);
}

template <int dim>
std::unique_ptr<DistributedMesh<dim>> shaped(CoarseMesh<dim> part, const int refinements,
                                             const Communicator &communicator)
{
  CellShapes<dim> shapes;
  communicator.together([&] { shapes = follow_shapes(part.cells, part.shapes, refinements); });
  return std::make_unique<DistributedMesh<dim>>(std::move(part.cells), part.patches, communicator,
                                                std::move(shapes), part.idle_groups);
}

template <int dim>
std::unique_ptr<DistributedMesh<dim>> distribute(CoarseMesh<dim> coarse, const int refinements,
                                                 const Communicator &communicator)
{
  share_out(coarse, refinements, communicator);
  return shaped(std::move(coarse), refinements, communicator);
}

RDMOOD_INSTANTIATE_FUNCTION(share_out);
RDMOOD_INSTANTIATE_FUNCTION(shaped);
RDMOOD_INSTANTIATE_FUNCTION(distribute);
} // namespace rdmood
