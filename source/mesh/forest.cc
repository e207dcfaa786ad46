#include <rdmood/mesh/connectivity.h>
#include <rdmood/mesh/forest.h>
#include <rdmood/mesh/refinement.h>

#include <p4est_extended.h>
#include <p4est_ghost.h>

#include <memory>

namespace rdmood
{
namespace
{
template <typename Object>
using Owned = std::unique_ptr<Object, void (*)(Object *)>;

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
  for (p4est_topidx_t tree = forest->first_local_tree; tree <= forest->last_local_tree; ++tree)
  {
    sc_array_t *quadrants = &p4est_tree_array_index(forest->trees, tree)->quadrants;
    for (std::size_t q = 0; q < quadrants->elem_count; ++q)
      split(refinement, tree, *p4est_quadrant_array_index(quadrants, q), communicator.rank(),
            cells);
  }
  for (int owner = 0; owner < communicator.size(); ++owner)
    for (p4est_locidx_t g = ghosts->proc_offsets[owner]; g < ghosts->proc_offsets[owner + 1]; ++g)
    {
      const p4est_quadrant_t &quadrant = *p4est_quadrant_array_index(&ghosts->ghosts, g);
      split(refinement, quadrant.p.piggy3.which_tree, quadrant, owner, cells);
    }
  return cells;
}
} // namespace rdmood
