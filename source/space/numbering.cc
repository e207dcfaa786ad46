#include <rdmood/element/fe_simplex_bernstein.h>
#include <rdmood/space/numbering.h>

#include <deal.II/dofs/dof_accessor.h>
#include <deal.II/dofs/dof_handler.h>

#include <unordered_map>

namespace rdmood
{
namespace
{
using DoFIndex = dealii::types::global_dof_index;

template <int dim>
std::vector<DoFIndex> oriented_dofs(const DistributedMesh<dim> &mesh, const int degree)
{
  const FE_SimplexBernstein<dim> element(degree);
  dealii::DoFHandler<dim> handler(mesh.triangulation());
  handler.distribute_dofs(element);

  std::vector<DoFIndex> all;
  all.reserve(mesh.cells.size() * element.n_dofs_per_cell());
  std::vector<DoFIndex> dofs(element.n_dofs_per_cell());
  for (const auto &cell : handler.active_cell_iterators())
  {
    if (cell->is_artificial())
      continue;
    cell->get_dof_indices(dofs);
    // line_orientation() differs between ranks; the order of the vertices' DoFs does not.
    for (int edge = 0; dim > 1 && degree == 3 && edge < dim * (dim + 1) / 2; ++edge)
      if (dofs[lattice_edges[edge][0]] > dofs[lattice_edges[edge][1]])
        std::swap(dofs[dim + 1 + 2 * edge], dofs[dim + 2 + 2 * edge]);
    all.insert(all.end(), dofs.begin(), dofs.end());
  }
  return all;
}

template <int dim>
void tie_periodic_dofs(const DistributedMesh<dim> &mesh, const Lattice &lattice,
                       std::vector<DoFIndex> &dofs)
{
  struct Image
  {
    EntityKey key;
    DoFIndex dof;
  };
  std::vector<Image> images;
  std::vector<std::size_t> slots;
  for (std::size_t slot = 0; slot < dofs.size(); ++slot)
  {
    const MeshCell<dim> &cell = mesh.cells[slot / lattice.size];
    const Exponents &exponents = lattice[static_cast<int>(slot % lattice.size)];
    bool on_side = true;
    for (int v = 0; v <= dim; ++v)
      on_side = on_side && (exponents[v] == 0 || cell.vertices[v].on_periodic_side);
    if (on_side)
    {
      images.push_back({entity_key(cell, exponents), dofs[slot]});
      slots.push_back(slot);
    }
  }

  // The sides are small enough for every rank to see them whole.
  std::vector<Image> all = mesh.communicator.gather(images);
  mesh.communicator.broadcast(all);
  std::map<EntityKey, DoFIndex> lowest;
  for (const Image &image : all)
  {
    DoFIndex &dof = lowest.try_emplace(image.key, image.dof).first->second;
    dof = std::min(dof, image.dof);
  }
  for (std::size_t i = 0; i < images.size(); ++i)
    dofs[slots[i]] = lowest.at(images[i].key);
}
} // namespace

template <int dim>
PointNumbering number_points(const DistributedMesh<dim> &mesh, const int degree)
{
  std::vector<DoFIndex> dofs = oriented_dofs(mesh, degree);
  tie_periodic_dofs(mesh, Lattice(dim, degree), dofs);

  PointNumbering numbering;
  numbering.cell_points.reserve(dofs.size());
  std::unordered_map<DoFIndex, Index> points(dofs.size() / 2);
  for (const DoFIndex dof : dofs)
  {
    const auto [entry, is_new] = points.try_emplace(dof, points.size());
    numbering.cell_points.push_back(entry->second);
    if (is_new)
      numbering.global_indices.push_back(dof);
  }
  return numbering;
}

RDMOOD_INSTANTIATE_FUNCTION(number_points);
} // namespace rdmood
