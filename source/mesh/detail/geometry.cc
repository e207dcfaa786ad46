#include <rdmood/mesh/box_forest.h>
#include <rdmood/mesh/detail/geometry.h>
#include <rdmood/mesh/formats/mesh_file.h>

#include <numeric>
#include <ostream>

namespace rdmood
{
namespace
{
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
} // namespace

template <int dim>
Geometry<dim>::Geometry(MeshSettings wanted, const Communicator &communicator,
                        const MeshReview &review, std::ostream *log)
    : settings(std::move(wanted)), communicator(communicator)
{
  const auto review_coarse = [&](const double n_cells, const std::vector<std::string> &warnings)
  {
    if (review)
      review(n_cells * std::pow(2., dim * settings.refinements), warnings);
  };
  const auto before_meshing = [&](const double n_cells)
  {
    review_coarse(n_cells, {});
    if (log != nullptr)
      *log << "Meshing " << settings.file << " with Gmsh." << std::endl;
  };
  communicator.on_root(
      [&]
      {
        if (settings.file.empty())
          review_coarse(cells_of_box(settings), {});
        else if constexpr (dim > 1)
        {
          const RawMesh<dim> raw = read_mesh_file<dim>(settings.file, before_meshing);
          review_coarse(raw.simplices.size() + 2. * raw.quadrilaterals.size(), raw.warnings);
          coarse = make_coarse_mesh(raw, settings);
          if (!coarse.warnings.empty())
            review_coarse(coarse.cells.size(), coarse.warnings);
        }
      });
}

template <int dim>
std::unique_ptr<DistributedMesh<dim>> Geometry<dim>::mesh(const int refinements) const
{
  MeshSettings refined = settings;
  refined.refinements = refinements;
  if constexpr (dim == 3)
    if (settings.file.empty())
      return distribute_box(refined, communicator);

  CoarseMesh<dim> cells;
  communicator.on_root([&] { cells = coarse; });
  if constexpr (dim < 3)
    if (settings.file.empty())
      communicator.on_root([&] { cells = make_coarse_mesh(make_box<dim>(refined), refined); });
  auto result = distribute(std::move(cells), refinements, communicator);
  result->revolve(settings.symmetry, settings.symmetry_origin);
  return result;
}

RDMOOD_INSTANTIATE_DIMS(Geometry);
} // namespace rdmood
