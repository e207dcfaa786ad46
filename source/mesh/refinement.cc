#include <rdmood/mesh/lattice_paths.h>
#include <rdmood/mesh/refinement.h>

#include <tuple>

// Checkpoints depend on the numbers of the fine cells and vertices, so those must never change.
namespace rdmood
{
namespace
{
/// What cells share besides vertices: the faces, then a tetrahedron's edges.
template <int dim>
constexpr auto shared_parts = []
{
  std::array<Exponents, dim == 3 ? 10 : dim + 1> parts{};
  std::size_t next = 0;
  for (int face = 0; face <= dim; ++face)
    parts[next++] = face_exponents(dim, face);
  for (int to = 1; next < parts.size(); ++to)
    for (int from = 0; from < to; ++from, ++next)
      parts[next][from] = parts[next][to] = 1;
  return parts;
}();

/// Which of its parent's n^dim children a cell is, from the sum of its nodes.
template <int dim>
std::array<int, dim> child_digits(const std::array<int, dim + 1> &sum, const int n)
{
  std::array<int, dim> digits{};
  if constexpr (dim < 3)
  {
    // The centroid tells the place. Inverted triangles fill the other half of an n x n square.
    const bool inverted = dim == 2 && sum[1] % 3 == 2;
    for (int v = 1; v <= dim; ++v)
      digits[v - 1] = inverted ? n - 1 - sum[v] / (dim + 1) : sum[v] / (dim + 1);
  }
  else
    // The cube of its lattice path, with the axes in the order in which the path takes them.
    for (int v = dim, along = 0; v > 0; --v)
    {
      along += sum[v];
      digits[dim - along % (dim + 1)] = along / (dim + 1);
    }
  return digits;
}
} // namespace

template <int dim>
Refinement<dim>::Refinement(const std::vector<MeshCell<dim>> &coarse, const int times)
    : coarse(coarse), n(1 << times), parts(coarse.size() * shared_parts<dim>.size()),
      periodic_parts(parts.size())
{
  std::vector<std::tuple<EntityKey, GlobalIndex, unsigned int>> slots;
  slots.reserve(parts.size());
  for (const MeshCell<dim> &cell : coarse)
  {
    for (const MeshVertex<dim> &vertex : cell.vertices)
      n_vertices = std::max(n_vertices, vertex.id + 1);
    for (const Exponents &part : shared_parts<dim>)
      slots.emplace_back(entity_key(cell, part), slots.size(), common_shift(cell, part));
  }
  std::sort(slots.begin(), slots.end());

  auto first = slots.begin();
  for (const auto &[key, slot, shift] : slots)
  {
    while (std::get<0>(*first) != key)
      ++first;
    auto in_place = first;
    while (std::get<2>(*in_place) != shift)
      ++in_place;
    periodic_parts[slot] = std::get<1>(*first);
    parts[slot] = std::get<1>(*in_place);
  }
}

template <int dim>
MeshVertex<dim> Refinement<dim>::vertex(const Index parent, const Node &node) const
{
  const MeshCell<dim> &cell = coarse[parent];
  Exponents support{};
  for (int v = 0; v <= dim; ++v)
  {
    if (node[v] == n)
      return cell.vertices[v];
    support[v] = node[v] > 0 ? 1 : 0;
  }

  MeshVertex<dim> fine{};
  const GlobalIndex per_part = dim == 3 ? GlobalIndex(n) * n : n;
  const auto part = std::find(shared_parts<dim>.begin(), shared_parts<dim>.end(), support);
  if (part == shared_parts<dim>.end())
  {
    GlobalIndex inside = parent;
    for (int v = 1; v <= dim; ++v)
      inside = inside * n + node[v];
    fine.id = fine.periodic_id = n_vertices + parts.size() * per_part + inside;
    for (int v = 0; v <= dim; ++v)
      fine.position += static_cast<double>(node[v]) / n * cell.vertices[v].position;
    return fine;
  }

  // All cells of an edge or a face must count, and round, from the same corner.
  fine.shift = common_shift(cell, support);
  std::array<std::pair<GlobalIndex, int>, dim + 1> corners{};
  for (int v = 0; v <= dim; ++v)
    corners[v] = {node[v] > 0 ? vertex_token(cell.vertices[v], fine.shift) : ~GlobalIndex(0), v};
  std::sort(corners.begin(), corners.end());

  const MeshVertex<dim> &start = cell.vertices[corners[0].second];
  fine.position = start.position;
  fine.on_periodic_side = start.on_periodic_side;
  GlobalIndex within = 0;
  for (int i = 1; i < dim && node[corners[i].second] > 0; ++i)
  {
    const int v = corners[i].second;
    fine.position +=
        static_cast<double>(node[v]) / n * (cell.vertices[v].position - start.position);
    fine.on_periodic_side = fine.on_periodic_side && cell.vertices[v].on_periodic_side;
    within = within * n + node[v];
  }
  const GlobalIndex slot = parent * shared_parts<dim>.size() + (part - shared_parts<dim>.begin());
  fine.id = n_vertices + parts[slot] * per_part + within;
  fine.periodic_id = n_vertices + periodic_parts[slot] * per_part + within;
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

  cell.id = cell.ancestor = parent;
  for (const int digit : child_digits<dim>(sum, n))
  {
    cell.id = cell.id * n + digit;
    cell.path = cell.path * n + digit;
  }
  return cell;
}

template <int dim>
std::vector<MeshCell<dim>> Refinement<dim>::all_children() const
{
  // The parent is the corner n >= x >= y >= z >= 0 of a grid of cubes.
  std::vector<std::array<Node, dim + 1>> pattern;
  for (std::size_t number = 0; !coarse.empty() && number < std::pow(n, dim); ++number)
  {
    std::array<int, dim> cube{};
    std::size_t digits = number;
    for (int d = dim - 1; d >= 0; --d, digits /= n)
      cube[d] = digits % n;
    for (const auto &path : lattice_paths<dim>(cube))
    {
      std::array<Node, dim + 1> nodes{};
      int least = 0;
      for (int v = 0; v <= dim; ++v)
        for (int w = 0; w <= dim; ++w)
        {
          nodes[v][w] = (w == 0 ? n : path[v][w - 1]) - (w == dim ? 0 : path[v][w]);
          least = std::min(least, nodes[v][w]);
        }
      if (least == 0)
        pattern.push_back(nodes);
    }
  }

  std::vector<MeshCell<dim>> cells;
  cells.reserve(coarse.size() * pattern.size());
  for (Index parent = 0; parent < coarse.size(); ++parent)
    for (const auto &nodes : pattern)
      cells.push_back(child(parent, nodes));
  return cells;
}

RDMOOD_INSTANTIATE_DIMS(Refinement);
} // namespace rdmood
