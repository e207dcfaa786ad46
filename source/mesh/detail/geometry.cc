#include <rdmood/mesh/box_forest.h>
#include <rdmood/mesh/detail/axis_repair.h>
#include <rdmood/mesh/detail/geometry.h>
#include <rdmood/mesh/formats/mesh_file.h>

#include <bitset>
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

/// The children along a bent edge or face are curved, and all those of a thin cell.
template <int dim>
double curved_children(const CoarseShape<dim> &parent, const int refinements)
{
  const double n_along = std::pow(2., refinements);
  const auto has_bend = [&](const unsigned int set)
  {
    bool found = false;
    for (std::size_t e = 0; e < simplex_edges<dim>.size(); ++e)
      found =
          found || ((set >> simplex_edges<dim>[e][0] & set >> simplex_edges<dim>[e][1] & 1) > 0 &&
                    norm(parent.shape.bends[e](0.25, 0.75)) > 0);
    return found;
  };
  const double n_children = std::pow(n_along, dim);
  double straight_share = 1;
  for (unsigned int set = 1; set < 2U << dim; ++set)
    if (const int part_dim = static_cast<int>(std::bitset<dim + 1>(set).count()) - 1;
        has_bend(set) && (parent.bent_parts >> set & 1) > 0)
      // A fine triangle of a wall has three tetrahedra behind it. Those at its edges count there.
      straight_share *= 1 - std::clamp((dim == 3 && part_dim == 2 ? 3 * n_along * (n_along - 1.5)
                                                                  : std::pow(n_along, part_dim)) /
                                           n_children,
                                       0., 1.);
  return std::max(1., (1 - straight_share) * n_children);
}

CoarseMesh<3> part_of_box(const MeshSettings &settings, const Communicator &communicator)
{
  const CubeGrid grid(settings);
  CoarseMesh<3> part;
  part.cells = cells_in_forest(grid, communicator);
  for (const BoundaryGroup &side : grid.sides)
    part.patches.push_back({side});
  part.idle_groups = grid.idle_groups;
  return part;
}
} // namespace

template <int dim>
Geometry<dim>::Geometry(MeshSettings wanted, const Communicator &communicator,
                        const SizeReview &review, std::ostream *log)
    : settings(std::move(wanted)), communicator(communicator)
{
  double n_curved = 0;
  const auto review_coarse = [&](const double n_cells, const std::vector<std::string> &warnings)
  {
    if (review)
      review({n_cells * std::pow(2., dim * settings.refinements), n_curved}, warnings);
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
          RawMesh<dim> raw =
              read_mesh_file<dim>(settings.file, before_meshing, settings.shape_rules);
          review_coarse(raw.simplices.size() + 2. * raw.quadrilaterals.size(), raw.warnings);
          if constexpr (dim == 2)
            if (settings.symmetry == Symmetry::axial && settings.shape_rules > ShapeRules::first)
              if (const double move = move_onto_axis(raw); move > 0 && log != nullptr)
                *log << "Nodes up to " << move << " off the axis are put on it." << std::endl;
          coarse = make_coarse_mesh(raw, settings);
          for (const CoarseShape<dim> &shape : coarse.shapes)
            n_curved += curved_children(shape, settings.refinements);
          if (n_curved > 0 || !coarse.warnings.empty())
            review_coarse(coarse.cells.size(), coarse.warnings);
        }
      });
}

template <int dim>
CoarseMesh<dim> Geometry<dim>::straight_part(const int refinements) const
{
  MeshSettings refined = settings;
  refined.refinements = refinements;
  if constexpr (dim == 3)
    if (settings.file.empty())
      return part_of_box(refined, communicator);

  CoarseMesh<dim> cells;
  communicator.on_root([&] { cells = coarse; });
  if constexpr (dim < 3)
    if (settings.file.empty())
      communicator.on_root([&] { cells = make_coarse_mesh(make_box<dim>(refined), refined); });
  share_out(cells, refinements, communicator);
  return cells;
}

template <int dim>
std::unique_ptr<DistributedMesh<dim>> Geometry<dim>::mesh(const int refinements) const
{
  auto result = shaped(straight_part(refinements), refinements, communicator);
  result->revolve(settings.symmetry, settings.symmetry_origin);
  return result;
}

template <int dim>
CoarseMesh<dim> Geometry<dim>::whole_straight_mesh(const int refinements) const
{
  CoarseMesh<dim> whole = straight_part(refinements);
  std::vector<MeshCell<dim>> &cells = whole.cells;
  const auto is_ghost = [&](const auto &cell) { return cell.owner != communicator.rank(); };
  cells.erase(std::remove_if(cells.begin(), cells.end(), is_ghost), cells.end());
  cells = communicator.gather(std::move(cells));
  std::sort(cells.begin(), cells.end(), [](const auto &a, const auto &b) { return a.id < b.id; });
  communicator.broadcast(cells);
  return whole;
}

RDMOOD_INSTANTIATE_DIMS(Geometry);
} // namespace rdmood
