#include <rdmood/base/detail/id_table.h>
#include <rdmood/mesh/connectivity.h>

#include <numeric>

namespace rdmood
{
template <int dim>
Connectivity<dim>::Connectivity(const std::vector<MeshCell<dim>> &cells)
    : cell_vertices(cells.size()), corners((dim + 1) * cells.size())
{
  IdTable numbers(cells.size() / (dim == 3 ? 4 : dim));
  for (Index cell = 0; cell < cells.size(); ++cell)
    for (int v = 0; v <= dim; ++v)
      cell_vertices[cell][v] = numbers.insert(cells[cell].vertices[v].periodic_id).first;

  starts.assign(numbers.size() + 1, 0);
  for (const auto &vertices : cell_vertices)
    for (const Index vertex : vertices)
      ++starts[vertex + 1];
  std::partial_sum(starts.begin(), starts.end(), starts.begin());

  std::vector<Index> next = starts;
  for (Index cell = 0; cell < cells.size(); ++cell)
    for (int v = 0; v <= dim; ++v)
      corners[next[cell_vertices[cell][v]]++] = {cell, v};
}

template <int dim>
std::vector<Corner> Connectivity<dim>::twins(const std::vector<MeshCell<dim>> &cells,
                                             const Corner face) const
{
  const auto key_of = [&](const Corner f)
  { return entity_key(cells[f.cell], face_exponents(dim, f.vertex)); };
  const EntityKey key = key_of(face);
  const Index first = cell_vertices[face.cell][face_vertex(dim, face.vertex, 0)];
  const Index middle = cell_vertices[face.cell][face_vertex(dim, face.vertex, dim / 2)];
  const Index last = cell_vertices[face.cell][face_vertex(dim, face.vertex, dim - 1)];

  std::vector<Corner> found;
  for (const Corner &corner : around(first))
  {
    const auto &vertices = cell_vertices[corner.cell];
    const auto holds = [&](const Index vertex)
    { return std::find(vertices.begin(), vertices.end(), vertex) != vertices.end(); };
    if (!holds(last) || !holds(middle))
      continue;
    for (int opposite = 0; opposite <= dim; ++opposite)
    {
      const Corner other{corner.cell, opposite};
      const auto is_other = [&](const Corner f)
      { return f.cell == other.cell && f.vertex == opposite; };
      if (opposite != corner.vertex && !is_other(face) && key_of(other) == key &&
          std::none_of(found.begin(), found.end(), is_other))
        found.push_back(other);
    }
  }
  return found;
}

RDMOOD_INSTANTIATE_DIMS(Connectivity);
} // namespace rdmood
