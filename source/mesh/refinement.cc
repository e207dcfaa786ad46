#include <rdmood/mesh/connectivity.h>
#include <rdmood/mesh/refinement.h>

namespace rdmood
{
template <int dim>
Refinement<dim>::Refinement(const std::vector<MeshCell<dim>> &coarse, const int times)
    : coarse(coarse), n(1 << times)
{
  const Connectivity<dim> connectivity(coarse);
  const auto number = [](const Corner face)
  { return GlobalIndex(face.cell) * (dim + 1) + face.vertex; };
  const auto shift = [&](const Corner face)
  { return common_shift(coarse[face.cell], face_exponents(dim, face.vertex)); };

  for (Index cell = 0; cell < coarse.size(); ++cell)
    for (int v = 0; v <= dim; ++v)
    {
      n_vertices = std::max(n_vertices, coarse[cell].vertices[v].id + 1);
      const Corner face{cell, v};
      const std::vector<Corner> twins = connectivity.twins(coarse, face);
      const Corner twin = twins.empty() ? face : twins[0];
      periodic_faces.push_back(std::min(number(face), number(twin)));
      faces.push_back(shift(face) == shift(twin) ? periodic_faces.back() : number(face));
    }
}

template <int dim>
MeshVertex<dim> Refinement<dim>::vertex(const Index parent, const Node &node) const
{
  const MeshCell<dim> &cell = coarse[parent];
  for (int v = 0; v <= dim; ++v)
    if (node[v] == n)
      return cell.vertices[v];

  MeshVertex<dim> fine{};
  for (int v = 0; v <= dim; ++v)
    fine.position += static_cast<double>(node[v]) / n * cell.vertices[v].position;

  const int face = std::find(node.begin(), node.end(), 0) - node.begin();
  if (face > dim)
  {
    GlobalIndex inside = parent;
    for (int v = 1; v <= dim; ++v)
      inside = inside * n + node[v];
    fine.id = fine.periodic_id = n_vertices + faces.size() * n + inside;
    return fine;
  }

  // Both cells of an edge must count, and round, from the same end.
  fine.shift = common_shift(cell, face_exponents(dim, face));
  int from = face_vertex(dim, face, 0);
  int to = face_vertex(dim, face, dim - 1);
  if (vertex_token(cell.vertices[from], fine.shift) > vertex_token(cell.vertices[to], fine.shift))
    std::swap(from, to);
  const Position<dim> &start = cell.vertices[from].position;
  fine.position = start + static_cast<double>(node[to]) / n * (cell.vertices[to].position - start);

  const GlobalIndex slot = GlobalIndex(parent) * (dim + 1) + face;
  fine.id = n_vertices + faces[slot] * n + node[to];
  fine.periodic_id = n_vertices + periodic_faces[slot] * n + node[to];
  fine.on_periodic_side =
      cell.vertices[from].on_periodic_side && cell.vertices[to].on_periodic_side;
  return fine;
}

template <int dim>
MeshCell<dim> Refinement<dim>::child(const Index parent,
                                     const std::array<Node, dim + 1> &nodes) const
{
  MeshCell<dim> cell{};
  Node sum{};
  for (int v = 0; v <= dim; ++v)
  {
    cell.vertices[v] = vertex(parent, nodes[v]);
    for (int w = 0; w <= dim; ++w)
      sum[w] += nodes[v][w];
  }

  // A fine face lies on coarse face w if only the vertex opposite it is off that face.
  for (int face = 0; face <= dim; ++face)
  {
    cell.patches[face] = no_patch;
    for (int w = 0; w <= dim; ++w)
      if (sum[w] == nodes[face][w])
        cell.patches[face] = coarse[parent].patches[w];
  }

  // The centroid tells the place. Inverted triangles fill the other half of an n x n square.
  const bool inverted = dim == 2 && sum[1] % 3 == 2;
  cell.id = parent;
  for (int v = 1; v <= dim; ++v)
    cell.id = cell.id * n + (inverted ? n - 1 - sum[v] / (dim + 1) : sum[v] / (dim + 1));
  return cell;
}

template <int dim>
std::vector<MeshCell<dim>> Refinement<dim>::all_children() const
{
  std::vector<MeshCell<dim>> cells;
  cells.reserve(coarse.size() * (dim == 1 ? n : std::size_t(n) * n));
  for (Index parent = 0; parent < coarse.size(); ++parent)
    for (int i = 0; i < n; ++i)
      if constexpr (dim == 1)
        cells.push_back(child(parent, {{{n - i, i}, {n - i - 1, i + 1}}}));
      else
        for (int j = 0; i + j < n; ++j)
        {
          const auto node = [&](const int a, const int b) { return Node{n - a - b, a, b}; };
          cells.push_back(child(parent, {node(i, j), node(i + 1, j), node(i, j + 1)}));
          if (i + j + 1 < n)
            cells.push_back(child(parent, {node(i + 1, j), node(i + 1, j + 1), node(i, j + 1)}));
        }
  return cells;
}

template class Refinement<1>;
template class Refinement<2>;
} // namespace rdmood
