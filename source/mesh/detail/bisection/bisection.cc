#include <rdmood/mesh/detail/bisection/bisection.h>
#include <rdmood/mesh/detail/nearby_order.h>
#include <rdmood/mesh/outer_faces.h>

// Checkpoints name their cells by these bisections, so the rule must never change.
namespace rdmood
{
template <int dim>
Bisection<dim>::Bisection(const Geometry<dim> &geometry, const int refinements)
    : communicator(geometry.communicator), first(geometry.whole_straight_mesh(refinements)),
      connectivity(first.cells), lattice(first.cells, max_levels(dim)), refinements(refinements),
      settings(geometry.settings), shapes(n_roots())
{
  std::vector<const CoarseShape<dim> *> coarse_shapes(n_roots(), nullptr);
  for (const CoarseShape<dim> &shape : first.shapes)
    coarse_shapes[shape.cell.id] = &shape;
  std::vector<std::pair<Position<dim>, Index>> centres;
  for (const MeshCell<dim> &cell : first.cells)
  {
    shapes[cell.id] = coarse_shapes[cell.coarse_id()];
    centres.emplace_back(cell.centre(), cell.id);
  }
  put_in_nearby_order<dim>(centres.begin(), centres.end());
  for (const auto &centre : centres)
    curve.push_back(centre.second);
}

template <int dim>
auto Bisection<dim>::next_edge(const Cell &cell) const -> Edge
{
  std::array<int, dim + 1> old{};
  int n_old = 0;
  for (int v = 0; v <= dim; ++v)
    if (level_of(cell, {v, v}) <= cell.depth() / dim)
      old[n_old++] = v;
  Edge longest{old[0], old[1]};
  if (n_old == 2)
    return longest;

  const auto &corners = first.cells[cell.root].vertices;
  std::array<Vector<dim>, dim + 1> offsets{};
  for (int i = 0; i < n_old; ++i)
    for (int v = 1; v <= dim; ++v)
      offsets[i] +=
          unpacked<double>(cell.nodes[old[i]], 1)[v] * (corners[v].position - corners[0].position);
  double length = 0;
  for (int to = 1; to < n_old; ++to)
    for (int from = 0; from < to; ++from)
    {
      // A slight slant settles ties, so that rounding never does.
      constexpr double slant_share = 1e-3;
      const Vector<dim> edge = offsets[to] - offsets[from];
      const double along = dot(edge, slant<dim>);
      if (const double own = dot(edge, edge) + slant_share * along * along; own > length)
        std::tie(length, longest) = std::pair{own, Edge{old[from], old[to]}};
    }
  return longest;
}

template <int dim>
bool Bisection<dim>::is_misshapen(const Cell &cell) const
{
  const CoarseShape<dim> *const parent = shapes[cell.root];
  if (parent == nullptr || cell.depth() % dim == 0)
    return false;
  const CellMap<dim> straight_parent(parent->cell);
  MeshCell<dim> straight{};
  MeshCell<dim> moved{};
  for (int v = 0; v <= dim; ++v)
  {
    const Position<dim> x = straight.vertices[v].position = position(cell.root, cell.nodes[v]);
    bernstein::Barycentric at{1};
    for (int w = 0; w <= dim; ++w)
      at[w] += dot(straight_parent.chord.gradient(w), x - parent->cell.vertices[0].position);
    moved.vertices[v].position = x + parent->shape.offset(at);
  }
  constexpr double most_ratio = 1.9;
  const double ratio = CellGeometry<dim>(moved).measure / CellGeometry<dim>(straight).measure;
  return !(ratio < most_ratio && ratio > 1 / most_ratio);
}

template <int dim>
TreeName Bisection<dim>::name_of(const GlobalIndex coarse_id, const std::uint64_t path) const
{
  const int root_depth = TreeName{0, first.cells[0].path}.depth();
  const int depth = std::max(0, TreeName{0, path}.depth() - root_depth);
  const std::uint64_t leading = std::uint64_t(1) << depth;
  return {static_cast<Index>(((coarse_id - 1) << root_depth) + (path >> depth)),
          leading | (path & (leading - 1))};
}

template <int dim>
MeshCell<dim> Bisection<dim>::mesh_cell(const Cell &cell) const
{
  std::array<typename Refinement<dim>::Node, dim + 1> nodes{};
  for (int v = 0; v <= dim; ++v)
    nodes[v] = unpacked<int>(cell.nodes[v], 1);
  MeshCell<dim> result = lattice.child(cell.root, nodes);
  const MeshCell<dim> &root = first.cells[cell.root];
  result.ancestor = root.coarse_id();
  result.path = ((root.path - 1) << cell.depth()) + cell.path;
  return result;
}

template <int dim>
std::unique_ptr<DistributedMesh<dim>>
Bisection<dim>::mesh_of(std::vector<MeshCell<dim>> cells) const
{
  CellShapes<dim> shapes;
  communicator.together([&] { shapes = follow_bisected_shapes(cells, first.shapes, refinements); });
  auto mesh = std::make_unique<DistributedMesh<dim>>(std::move(cells), first.patches, communicator,
                                                     std::move(shapes), first.idle_groups,
                                                     TreeName{0, first.cells[0].path}.depth());
  mesh->revolve(settings.symmetry, settings.symmetry_origin);
  return mesh;
}

RDMOOD_INSTANTIATE_DIMS(Bisection);
} // namespace rdmood
