#include <rdmood/space/detail/loose_cells.h>

namespace rdmood
{
template <int dim>
LooseCell<dim>::LooseCell(const DistributedMesh<dim> &mesh, const Index cell)
    : coarse_id(mesh.cells[cell].coarse_id()), path(mesh.cells[cell].path),
      faces(mesh.cells[cell].patches)
{
  const MeshCell<dim> &own = mesh.cells[cell];
  for (int v = 0; v <= dim; ++v)
  {
    vertices[v] = own.vertices[v].position;
    if (own.vertices[face_vertex(dim, v, 0)].on_periodic_side)
      for (const Corner &twin : mesh.connectivity.twins(mesh.cells, {cell, v}))
        if (common_shift(own, face_exponents(dim, v)) !=
            common_shift(mesh.cells[twin.cell], face_exponents(dim, twin.vertex)))
          faces[v] = periodic_face;
  }
}

template <int dim>
void LooseCells<dim>::add(LooseCell<dim> cell, const CellShape<dim> *shape)
{
  cell.shape = shape == nullptr ? no_index : shapes.size();
  cells.push_back(cell);
  if (shape != nullptr)
    shapes.push_back(*shape);
}

template <int dim>
void LooseCells<dim>::add(const LooseCells &other, const Index cell)
{
  add(other.cells[cell], other.shape_of(cell));
  if (degree > 0)
    std::copy_n(&other.values[cell * points_per_cell()], points_per_cell(),
                std::back_inserter(values));
}

template <int dim>
MeshCell<dim> LooseCells<dim>::mesh_cell(const Index cell) const
{
  MeshCell<dim> result{};
  for (int v = 0; v <= dim; ++v)
    result.vertices[v].position = cells[cell].vertices[v];
  return result;
}

template <int dim>
LooseCells<dim> own_cells(const Space<dim> &space, const FieldOf<dim> &state)
{
  LooseCells<dim> own{state.empty() ? 0 : space.lattice.degree};
  for (Index cell = 0; cell < space.mesh.n_owned; ++cell)
  {
    own.add(LooseCell<dim>(space.mesh, cell), space.mesh.map(cell).shape);
    for (int i = 0; own.degree > 0 && i < space.lattice.size; ++i)
      own.values.push_back(to_vector<dim + 2>(state[space.points(cell)[i]]));
  }
  return own;
}

template <int dim>
LooseCells<dim> send_cells(const LooseCells<dim> &own, const std::vector<std::vector<Index>> &lists,
                           const Communicator &communicator)
{
  std::vector<LooseCells<dim>> parts(lists.size(), {own.degree});
  for (std::size_t rank = 0; rank < lists.size(); ++rank)
    for (const Index cell : lists[rank])
      parts[rank].add(own, cell);
  const auto send = [&](const auto member)
  {
    std::vector<std::decay_t<decltype(own.*member)>> outgoing(parts.size());
    for (std::size_t rank = 0; rank < parts.size(); ++rank)
      outgoing[rank] = std::move(parts[rank].*member);
    auto incoming = communicator.all_to_all(outgoing);
    for (std::size_t rank = 0; rank < parts.size(); ++rank)
      parts[rank].*member = std::move(incoming[rank]);
  };
  send(&LooseCells<dim>::cells);
  send(&LooseCells<dim>::shapes);
  send(&LooseCells<dim>::values);

  LooseCells<dim> received{own.degree};
  for (LooseCells<dim> &part : parts)
  {
    for (Index cell = 0; cell < part.cells.size(); ++cell)
      received.add(part, cell);
    part = {};
  }
  return received;
}

RDMOOD_INSTANTIATE_DIMS(LooseCell);
RDMOOD_INSTANTIATE_DIMS(LooseCells);
RDMOOD_INSTANTIATE_FUNCTION(own_cells);
RDMOOD_INSTANTIATE_FUNCTION(send_cells);
} // namespace rdmood
