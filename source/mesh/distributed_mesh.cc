#include <rdmood/base/detail/id_table.h>
#include <rdmood/base/errors.h>
#include <rdmood/mesh/detail/nearby_order.h>
#include <rdmood/mesh/distributed_mesh.h>

#include <deal.II/distributed/fully_distributed_tria.h>
#include <deal.II/grid/tria_accessor.h>
#include <deal.II/grid/tria_description.h>
#include <deal.II/grid/tria_iterator.h>

#include <unordered_map>

namespace rdmood
{
namespace
{
/// 0 for an own cell within two layers of a ghost, 1 for any other own cell, 2 for a ghost.
template <int dim>
std::vector<int> zones(const std::vector<MeshCell<dim>> &part, const int rank)
{
  std::vector<int> zone(part.size());
  for (Index cell = 0; cell < part.size(); ++cell)
    zone[cell] = part[cell].owner == rank ? 1 : 2;
  for (int layer = 0; layer < 2; ++layer)
  {
    IdTable reached;
    for (Index cell = 0; cell < part.size(); ++cell)
      for (int v = 0; v <= dim && zone[cell] != 1; ++v)
        reached.insert(part[cell].vertices[v].periodic_id);
    for (Index cell = 0; cell < part.size(); ++cell)
      for (int v = 0; v <= dim && zone[cell] == 1; ++v)
        if (reached.contains(part[cell].vertices[v].periodic_id))
          zone[cell] = 0;
  }
  return zone;
}

template <int dim>
std::vector<MeshCell<dim>> ordered(std::vector<MeshCell<dim>> part,
                                   const Communicator &communicator, const bool is_in_nearby_order)
{
  if (is_in_nearby_order && communicator.size() == 1)
    return part;
  const std::vector<int> zone = zones(part, communicator.rank());
  std::vector<MeshCell<dim>> cells;
  cells.reserve(part.size());
  for (int current = 0; current <= 2; ++current)
  {
    std::vector<std::pair<Position<dim>, Index>> order;
    for (Index cell = 0; cell < part.size(); ++cell)
      if (zone[cell] == current)
        order.emplace_back(part[cell].centre(), cell);
    if (!is_in_nearby_order)
      put_in_nearby_order<dim>(order.begin(), order.end());
    for (const auto &entry : order)
      cells.push_back(part[entry.second]);
  }
  return cells;
}

/// Periodicity stays out: deal.II 9.4 gets it wrong on simplices. Periodic neighbours are ghosts
/// like any other, and the numbering of the control points ties them.
template <int dim>
dealii::TriangulationDescription::Description<dim, dim>
describe(const std::vector<MeshCell<dim>> &cells, MPI_Comm comm)
{
  dealii::TriangulationDescription::Description<dim, dim> description;
  description.comm = comm;
  description.settings = dealii::TriangulationDescription::default_setting;
  description.smoothing = dealii::Triangulation<dim>::none;
  description.cell_infos.resize(1);

  std::unordered_map<GlobalIndex, unsigned int> numbers(cells.size());
  for (const MeshCell<dim> &cell : cells)
  {
    dealii::CellData<dim> &data = description.coarse_cells.emplace_back(dim + 1);
    for (int v = 0; v <= dim; ++v)
    {
      const auto [entry, is_new] = numbers.try_emplace(cell.vertices[v].id, numbers.size());
      data.vertices[v] = entry->second;
      if (is_new)
      {
        dealii::Point<dim> &point = description.coarse_cell_vertices.emplace_back();
        for (int d = 0; d < dim; ++d)
          point[d] = cell.vertices[v].position[d];
      }
    }
    description.coarse_cell_index_to_coarse_cell_id.push_back(cell.id);

    auto &info = description.cell_infos[0].emplace_back();
    info.id = dealii::CellId(cell.id, std::vector<std::uint8_t>()).template to_binary<dim>();
    info.subdomain_id = info.level_subdomain_id = cell.owner;
    info.manifold_id = dealii::numbers::flat_manifold_id;
    info.manifold_line_ids.fill(dealii::numbers::flat_manifold_id);
    info.manifold_quad_ids.fill(dealii::numbers::flat_manifold_id);
  }
  return description;
}
} // namespace

template <int dim>
DistributedMesh<dim>::DistributedMesh(std::vector<MeshCell<dim>> part, std::vector<Patch> patches,
                                      const Communicator &communicator, CellShapes<dim> shapes,
                                      IdleGroups idle_groups, const std::optional<int> root_depth)
    : communicator(communicator), patches(std::move(patches)),
      cells(ordered(std::move(part), communicator, root_depth.has_value())),
      n_owned(std::count_if(cells.begin(), cells.end(),
                            [&](const auto &cell) { return cell.owner == communicator.rank(); })),
      n_global(communicator.sum(n_owned)), connectivity(cells), shapes(std::move(shapes)),
      idle_groups(std::move(idle_groups)), root_depth(root_depth)
{
  if (is_adapted())
  {
    user_indices.resize(cells.size());
    return;
  }
  auto distributed = std::make_unique<dealii::parallel::fullydistributed::Triangulation<dim>>(
      communicator.handle());
  distributed->create_triangulation(describe(cells, communicator.handle()));
  tria = std::move(distributed);
}

template <int dim>
DistributedMesh<dim>::~DistributedMesh() = default;

template <int dim>
void DistributedMesh<dim>::revolve(const Symmetry symmetry, const std::string &origin)
{
  if (symmetry == Symmetry::plane)
    return;
  if (dim + static_cast<int>(symmetry) > 3)
    throw InputError(text(origin, ": a mesh in ", dim, "D cannot have this symmetry."));
  axis_tolerance = communicator.max(axis_rounding(cells));
  std::string fault;
  for (Index cell = 0; cell < n_owned && fault.empty(); ++cell)
    fault = axis_fault(map(cell), axis_tolerance);
  if (fault = communicator.first_text(fault); !fault.empty())
    throw InputError(text(origin, ": ", fault, "."));
  revolution = symmetry;
}

template <int dim>
unsigned int DistributedMesh<dim>::user_index(const Index cell) const
{
  if (is_adapted())
    return user_indices[cell];
  return dealii::CellAccessor<dim>(tria.get(), 0, static_cast<int>(cell)).user_index();
}

template <int dim>
void DistributedMesh<dim>::set_user_index(const Index cell, const unsigned int value)
{
  if (is_adapted())
    user_indices[cell] = value;
  else
    dealii::CellAccessor<dim>(tria.get(), 0, static_cast<int>(cell)).set_user_index(value);
}

RDMOOD_INSTANTIATE_DIMS(DistributedMesh);
} // namespace rdmood
