#pragma once

#include <rdmood/mesh/detail/bisection/tree_name.h>
#include <rdmood/mesh/detail/geometry.h>
#include <rdmood/mesh/refinement.h>

namespace rdmood
{
/// The barycentric coordinates of a point in its root, as 16 bits each.
using PackedNode = std::uint64_t;

template <int dim>
struct TreeCell : TreeName
{
  std::array<PackedNode, dim + 1> nodes{};
};

/// The rule by which the cells of a first mesh are bisected. Every rank holds all of those roots.
///
/// Each cell cuts the oldest of its edges, and of those the longest. That order belongs to the
/// edges alone, so neighbours cut their common face alike, and dim bisections halve every edge.
template <int dim>
class Bisection
{
public:
  using Cell = TreeCell<dim>;
  using Edge = std::array<int, 2>;

  Bisection(const Geometry<dim> &geometry, int refinements);
  Bisection(const Bisection &) = delete;
  Bisection &operator=(const Bisection &) = delete;

  Index n_roots() const { return first.cells.size(); }

  static Cell root(const Index number)
  {
    Cell cell{{number}};
    for (int v = 0; v <= dim; ++v)
      cell.nodes[v] = PackedNode(1) << (max_levels(dim) + 16 * v);
    return cell;
  }

  /// How often the roots' edges were halved to make this one.
  static int level_of(const Cell &cell, const Edge &edge)
  {
    PackedNode digits = cell.nodes[edge[0]] | cell.nodes[edge[1]];
    digits |= digits >> 32;
    return max_levels(dim) - __builtin_ctzll(digits | digits >> 16);
  }

  Edge next_edge(const Cell &cell) const;

  static PackedNode middle(const Cell &cell, const Edge &edge)
  {
    return (cell.nodes[edge[0]] + cell.nodes[edge[1]]) >> 1;
  }

  /// The half that keeps that end of the edge.
  static Cell half(Cell cell, const Edge &edge, const int side)
  {
    cell.nodes[edge[1 - side]] = middle(cell, edge);
    cell.path = cell.path << 1 | side;
    return cell;
  }

  Cell cell(const TreeName &name) const
  {
    Cell found = root(name.root);
    for (int bit = name.depth() - 1; bit >= 0; --bit)
      found = half(found, next_edge(found), static_cast<int>(name.path >> bit & 1));
    return found;
  }

  /// In the straight root.
  Position<dim> position(const Index root, const PackedNode node) const
  {
    return first.cells[root].position(unpacked<double>(node, 1. / (1 << max_levels(dim))));
  }

  /// The same from every root that holds the point or a periodic image of it.
  GlobalIndex point_id(const Index root, const PackedNode node) const
  {
    return lattice.vertex(root, unpacked<int>(node, 1)).periodic_id;
  }

  /// Calls visit(root) for all roots that may hold a point of this one, which is among them.
  template <typename Visitor>
  void for_each_root_at(Index root, PackedNode node, const Visitor &visit) const;

  /// Of a cell in any mesh that is made from these roots.
  TreeName name_of(GlobalIndex coarse_id, std::uint64_t path) const;
  TreeName name_of(const MeshCell<dim> &cell) const { return name_of(cell.coarse_id(), cell.path); }

  /// As if the root were straight, and with no id or owner.
  MeshCell<dim> mesh_cell(const Cell &cell) const;

  /// Gives such cells their true shapes. Throws an InputError on all ranks if one folds.
  std::unique_ptr<DistributedMesh<dim>> mesh_of(std::vector<MeshCell<dim>> cells) const;

  bool is_curved(const Index root) const { return shapes[root] != nullptr; }

  /// Whether each of a root's cells is just the union of its halves. All those of a thin root
  /// follow its shape, but others only at the boundary.
  bool is_nested(const Index root) const
  {
    return !is_curved(root) || shapes[root]->bent_parts == ~0U;
  }

  /// Whether the straight cell through its true vertices is too unlike it, until its level is
  /// whole. In a thin layer, a vertex over the middle of an edge can lie beyond that edge's chord.
  bool is_misshapen(const Cell &cell) const;

  const Communicator communicator;

  /// Its cells are straight, and in the order of their ids.
  const CoarseMesh<dim> first;
  const Connectivity<dim> connectivity;

  /// The roots, so that those close in the order are close in space.
  std::vector<Index> curve;

private:
  template <typename Number>
  static std::array<Number, dim + 1> unpacked(const PackedNode node, const Number unit)
  {
    std::array<Number, dim + 1> coordinates{};
    for (int v = 0; v <= dim; ++v)
      coordinates[v] = unit * static_cast<int>(node >> 16 * v & 0xffff);
    return coordinates;
  }

  Refinement<dim> lattice;
  int refinements;
  MeshSettings settings;

  /// Of each root's coarse cell.
  std::vector<const CoarseShape<dim> *> shapes;
};

template <int dim>
template <typename Visitor>
void Bisection<dim>::for_each_root_at(const Index root, const PackedNode node,
                                      const Visitor &visit) const
{
  const auto coordinates = unpacked<int>(node, 1);
  std::array<Index, dim + 1> support{};
  int size = 0;
  for (int v = 0; v <= dim; ++v)
    if (coordinates[v] > 0)
      support[size++] = connectivity.vertices(root)[v];
  if (size > dim)
    return visit(root);
  for (const Corner &corner : connectivity.around(support[0]))
  {
    const auto &own = connectivity.vertices(corner.cell);
    if (std::all_of(support.begin() + 1, support.begin() + size,
                    [&](const Index vertex)
                    { return std::find(own.begin(), own.end(), vertex) != own.end(); }))
      visit(corner.cell);
  }
}
} // namespace rdmood
