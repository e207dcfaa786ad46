#include <rdmood/mesh/box_forest.h>
#include <rdmood/mesh/forest.h>
#include <rdmood/mesh/formats/mesh_file.h>
#include <rdmood/mesh/make_mesh.h>
#include <rdmood/mesh/partition.h>
#include <rdmood/mesh/refinement.h>

#include <numeric>
#include <ostream>

namespace rdmood
{
namespace
{
void broadcast(std::vector<Patch> &patches, const Communicator &communicator)
{
  std::vector<std::size_t> sizes;
  sizes.reserve(patches.size());
  for (const Patch &patch : patches)
    sizes.push_back(patch.size());
  communicator.broadcast(sizes);
  patches.resize(sizes.size());

  for (std::size_t p = 0; p < patches.size(); ++p)
  {
    std::vector<BoundaryGroup> groups(patches[p].begin(), patches[p].end());
    groups.resize(sizes[p]);
    for (BoundaryGroup &group : groups)
    {
      communicator.broadcast(group.name);
      communicator.broadcast(group.number);
    }
    patches[p] = Patch(groups.begin(), groups.end());
  }
}

double cells_of_box(const MeshSettings &box)
{
  const double per_cube = box.cells.size() == 3 ? 6 : box.cells.size();
  return std::accumulate(box.cells.begin(), box.cells.end(), per_cube, std::multiplies<>());
}

std::unique_ptr<DistributedMesh<3>> distribute_box(const MeshSettings &settings,
                                                   const Communicator &communicator)
{
  const CubeGrid grid(settings);
  std::vector<Patch> patches;
  patches.reserve(grid.sides.size());
  for (const BoundaryGroup &side : grid.sides)
    patches.push_back({side});
  return std::make_unique<DistributedMesh<3>>(cells_in_forest(grid, communicator), patches,
                                              communicator, CellShapes<3>(), grid.idle_groups);
}

template <int dim>
RawMesh<dim> load(const MeshSettings &settings, const MeshReview &review, std::ostream *log)
{
  if constexpr (dim > 1)
    if (!settings.file.empty())
    {
      const auto before_meshing = [&](const double n_cells)
      {
        review(n_cells, {});
        if (log != nullptr)
          *log << "Meshing " << settings.file << " with Gmsh." << std::endl;
      };
      RawMesh<dim> raw = read_mesh_file<dim>(settings.file, before_meshing);
      review(raw.simplices.size() + 2. * raw.quadrilaterals.size(), raw.warnings);
      return raw;
    }
  review(cells_of_box(settings), {});
  return make_box<dim>(settings);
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
std::unique_ptr<DistributedMesh<dim>> distribute(CoarseMesh<dim> coarse, const int refinements,
                                                 const Communicator &communicator)
{
  broadcast(coarse.patches, communicator);
  communicator.broadcast(coarse.shapes);
  std::vector<MeshCell<dim>> cells = local_cells(coarse, refinements, communicator);
  CellShapes<dim> shapes;
  communicator.together([&] { shapes = follow_shapes(cells, coarse.shapes, refinements); });
  return std::make_unique<DistributedMesh<dim>>(std::move(cells), coarse.patches, communicator,
                                                std::move(shapes), coarse.idle_groups);
}

template <int dim>
std::unique_ptr<DistributedMesh<dim>> make_mesh(const MeshSettings &settings,
                                                const Communicator &communicator,
                                                const MeshReview &review, std::ostream *log)
{
  const auto review_coarse = [&](const double n_cells, const std::vector<std::string> &warnings)
  {
    if (review)
      review(n_cells * std::pow(2., dim * settings.refinements), warnings);
  };
  if constexpr (dim == 3)
    if (settings.file.empty())
    {
      communicator.on_root([&] { review_coarse(cells_of_box(settings), {}); });
      return distribute_box(settings, communicator);
    }
  CoarseMesh<dim> coarse;
  communicator.on_root(
      [&]
      {
        coarse = make_coarse_mesh(load<dim>(settings, review_coarse, log), settings);
        if (!coarse.warnings.empty())
          review_coarse(coarse.cells.size(), coarse.warnings);
      });
  auto mesh = distribute(std::move(coarse), settings.refinements, communicator);
  mesh->revolve(settings.symmetry, settings.symmetry_origin);
  return mesh;
}

template std::unique_ptr<DistributedMesh<1>> distribute(CoarseMesh<1>, int, const Communicator &);
template std::unique_ptr<DistributedMesh<2>> distribute(CoarseMesh<2>, int, const Communicator &);
template std::unique_ptr<DistributedMesh<3>> distribute(CoarseMesh<3>, int, const Communicator &);
template std::unique_ptr<DistributedMesh<1>> make_mesh(const MeshSettings &, const Communicator &,
                                                       const MeshReview &, std::ostream *);
template std::unique_ptr<DistributedMesh<2>> make_mesh(const MeshSettings &, const Communicator &,
                                                       const MeshReview &, std::ostream *);
template std::unique_ptr<DistributedMesh<3>> make_mesh(const MeshSettings &, const Communicator &,
                                                       const MeshReview &, std::ostream *);
} // namespace rdmood
