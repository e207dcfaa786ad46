#include <rdmood/mesh/box_forest.h>
#include <rdmood/mesh/connectivity.h>
#include <rdmood/mesh/forest.h>
#include <rdmood/mesh/refinement.h>

#include <p4est_extended.h>
#include <p4est_ghost.h>
#include <p8est_extended.h>
#include <p8est_ghost.h>

#include <memory>

namespace rdmood
{
namespace
{
template <typename Object>
using Owned = std::unique_ptr<Object, void (*)(Object *)>;

/// Calls visit(tree, leaf, owner) for this rank's quadrants or octants, and then for its ghosts.
template <typename Tree, typename Leaf, typename Forest, typename Ghosts, typename Visitor>
void for_each_leaf(const Forest &forest, Ghosts &ghosts, const Visitor &visit)
{
  for (p4est_topidx_t tree = forest.first_local_tree; tree <= forest.last_local_tree; ++tree)
  {
    sc_array_t &leaves = static_cast<Tree *>(sc_array_index(forest.trees, tree))->quadrants;
    for (std::size_t i = 0; i < leaves.elem_count; ++i)
      visit(tree, *static_cast<const Leaf *>(sc_array_index(&leaves, i)), forest.mpirank);
  }
  for (int owner = 0; owner < forest.mpisize; ++owner)
    for (p4est_locidx_t g = ghosts.proc_offsets[owner]; g < ghosts.proc_offsets[owner + 1]; ++g)
    {
      const Leaf &leaf = *static_cast<const Leaf *>(sc_array_index(&ghosts.ghosts, g));
      visit(leaf.p.piggy3.which_tree, leaf, owner);
    }
}

/// Where p4est's corners and faces of a tree are in its two triangles.
constexpr std::array<Corner, 4> tree_corners{{{0, 0}, {0, 1}, {1, 2}, {0, 2}}};
constexpr std::array<Corner, 4> tree_faces{{{1, 1}, {0, 0}, {0, 2}, {1, 0}}};
/// Whether a walk round the quadrilateral runs along a face as p4est does.
constexpr std::array<bool, 4> runs_forward{false, true, true, false};

Corner in_tree(const p4est_topidx_t tree, const Corner local)
{
  return {2 * static_cast<Index>(tree) + local.cell, local.vertex};
}

/// Only the topology, so periodic sides are joined like any others.
Owned<p4est_connectivity_t> connect_trees(const std::vector<MeshCell<2>> &coarse)
{
  const Connectivity<2> triangles(coarse);
  const auto n_trees = static_cast<p4est_topidx_t>(coarse.size() / 2);
  const auto n_corners = static_cast<p4est_topidx_t>(triangles.n_vertices());
  Owned<p4est_connectivity_t> trees(p4est_connectivity_new(0, n_trees, n_corners, 4 * n_trees),
                                    p4est_connectivity_destroy);

  std::vector<std::vector<p4est_topidx_t>> slots_at(n_corners);
  for (p4est_topidx_t slot = 0; slot < 4 * n_trees; ++slot)
  {
    const p4est_topidx_t tree = slot / 4;
    const int side = slot % 4;
    const Corner corner = in_tree(tree, tree_corners[side]);
    const Index vertex = triangles.vertices(corner.cell)[corner.vertex];
    trees->tree_to_corner[slot] = static_cast<p4est_topidx_t>(vertex);
    slots_at[vertex].push_back(slot);

    trees->tree_to_tree[slot] = tree;
    trees->tree_to_face[slot] = static_cast<std::int8_t>(side);
    for (const Corner &twin : triangles.twins(coarse, in_tree(tree, tree_faces[side])))
      for (int other = 0; other < 4; ++other)
        if (tree_faces[other].cell == twin.cell % 2 && tree_faces[other].vertex == twin.vertex)
        {
          const bool reversed = runs_forward[side] == runs_forward[other];
          trees->tree_to_tree[slot] = static_cast<p4est_topidx_t>(twin.cell / 2);
          trees->tree_to_face[slot] = static_cast<std::int8_t>(other + (reversed ? 4 : 0));
        }
  }

  p4est_topidx_t next = 0;
  trees->ctt_offset[0] = 0;
  for (p4est_topidx_t corner = 0; corner < n_corners; ++corner)
  {
    for (const p4est_topidx_t slot : slots_at[corner])
    {
      trees->corner_to_tree[next] = slot / 4;
      trees->corner_to_corner[next++] = static_cast<std::int8_t>(slot % 4);
    }
    trees->ctt_offset[corner + 1] = next;
  }
  return trees;
}

/// Appends the two triangles of a fine quadrilateral.
void split(const Refinement<2> &refinement, const p4est_topidx_t tree,
           const p4est_quadrant_t &quadrant, const int owner, std::vector<MeshCell<2>> &cells)
{
  const int n = refinement.subdivisions();
  const int i = quadrant.x / (P4EST_ROOT_LEN / n);
  const int j = quadrant.y / (P4EST_ROOT_LEN / n);
  for (const bool below_diagonal : {true, false})
  {
    const bool in_first = i > j || (i == j && below_diagonal);
    const auto node = [&](const int a, const int b) {
      return in_first ? Refinement<2>::Node{n - a, a - b, b} : Refinement<2>::Node{n - b, a, b - a};
    };
    const Index parent = 2 * tree + (in_first ? 0 : 1);
    cells.push_back(
        below_diagonal
            ? refinement.child(parent, {node(i, j), node(i + 1, j), node(i + 1, j + 1)})
            : refinement.child(parent, {node(i, j), node(i + 1, j + 1), node(i, j + 1)}));
    cells.back().owner = owner;
  }
}
} // namespace

std::vector<MeshCell<2>> refine_in_forest(const std::vector<MeshCell<2>> &coarse, const int times,
                                          const Communicator &communicator)
{
  const Owned<p4est_connectivity_t> trees = connect_trees(coarse);
  const Owned<p4est_t> forest(
      p4est_new_ext(communicator.handle(), trees.get(), 0, times, 1, 0, nullptr, nullptr),
      p4est_destroy);
  const Owned<p4est_ghost_t> ghosts(p4est_ghost_new(forest.get(), P4EST_CONNECT_FULL),
                                    p4est_ghost_destroy);

  const Refinement<2> refinement(coarse, times);
  std::vector<MeshCell<2>> cells;
  cells.reserve(2 * (forest->local_num_quadrants + ghosts->ghosts.elem_count));
  const auto add = [&](const p4est_topidx_t tree, const p4est_quadrant_t &quadrant, const int owner)
  { split(refinement, tree, quadrant, owner, cells); };
  for_each_leaf<p4est_tree_t, p4est_quadrant_t>(*forest, *ghosts, add);
  return cells;
}

std::vector<MeshCell<3>> cells_in_forest(const CubeGrid &grid, const Communicator &communicator)
{
  // Every rank holds all trees, so they are as few as the numbers of cubes allow.
  const std::vector<int> &n = grid.box.cells;
  int level = 0;
  while (level < P8EST_QMAXLEVEL && ((n[0] | n[1] | n[2]) >> level & 1) == 0)
    ++level;
  const auto &periodic = grid.box.periodic;
  const Owned<p8est_connectivity_t> trees(p8est_connectivity_new_brick(n[0] >> level, n[1] >> level,
                                                                       n[2] >> level, periodic[0],
                                                                       periodic[1], periodic[2]),
                                          p8est_connectivity_destroy);
  const Owned<p8est_t> forest(
      p8est_new_ext(communicator.handle(), trees.get(), 0, level, 1, 0, nullptr, nullptr),
      p8est_destroy);
  const Owned<p8est_ghost_t> ghosts(p8est_ghost_new(forest.get(), P8EST_CONNECT_FULL),
                                    p8est_ghost_destroy);

  std::vector<MeshCell<3>> cells;
  cells.reserve(6 * (forest->local_num_quadrants + ghosts->ghosts.elem_count));
  const auto add = [&](const p4est_topidx_t tree, const p8est_quadrant_t &octant, const int owner)
  {
    const double *origin = &trees->vertices[3L * trees->tree_to_vertex[8L * tree]];
    CubeGrid::Cube cube{octant.x, octant.y, octant.z};
    for (int d = 0; d < 3; ++d)
      cube[d] = (static_cast<int>(origin[d]) << level) + cube[d] / (P8EST_ROOT_LEN >> level);
    for (const MeshCell<3> &cell : grid.cells(cube))
      cells.emplace_back(cell).owner = owner;
  };
  for_each_leaf<p8est_tree_t, p8est_quadrant_t>(*forest, *ghosts, add);
  return cells;
}
} // namespace rdmood
