#include <rdmood/mesh/box_forest.h>

#include <p8est_extended.h>
#include <p8est_ghost.h>

#include <memory>

namespace rdmood
{
namespace
{
template <typename Object>
std::unique_ptr<Object, void (*)(Object *)> destroyed_by(void (*destroy)(Object *), Object *object)
{
  return {object, destroy};
}
} // namespace

std::vector<MeshCell<3>> cells_in_forest(const CubeGrid &grid, const Communicator &communicator)
{
  // Every rank holds all trees, so they are as few as the numbers of cubes allow.
  const std::vector<int> &n = grid.box.cells;
  int level = 0;
  while (level < P8EST_QMAXLEVEL && ((n[0] | n[1] | n[2]) >> level & 1) == 0)
    ++level;
  const auto &periodic = grid.box.periodic;
  const auto trees =
      destroyed_by(p8est_connectivity_destroy,
                   p8est_connectivity_new_brick(n[0] >> level, n[1] >> level, n[2] >> level,
                                                periodic[0], periodic[1], periodic[2]));
  const auto forest = destroyed_by(p8est_destroy, p8est_new_ext(communicator.handle(), trees.get(),
                                                                0, level, 1, 0, nullptr, nullptr));
  const auto ghosts =
      destroyed_by(p8est_ghost_destroy, p8est_ghost_new(forest.get(), P8EST_CONNECT_FULL));

  std::vector<MeshCell<3>> cells;
  cells.reserve(6 * (forest->local_num_quadrants + ghosts->ghosts.elem_count));
  const auto add = [&](const p4est_topidx_t tree, const p8est_quadrant_t &octant, const int owner)
  {
    const double *origin = &trees->vertices[3L * trees->tree_to_vertex[8L * tree]];
    CubeGrid::Cube cube{octant.x, octant.y, octant.z};
    for (int d = 0; d < 3; ++d)
      cube[d] = (static_cast<int>(origin[d]) << level) + cube[d] / (P8EST_ROOT_LEN >> level);
    for (MeshCell<3> &cell : grid.cells(cube))
    {
      cell.owner = owner;
      cells.push_back(cell);
    }
  };
  for (p4est_topidx_t tree = forest->first_local_tree; tree <= forest->last_local_tree; ++tree)
  {
    sc_array_t *octants = &p8est_tree_array_index(forest->trees, tree)->quadrants;
    for (std::size_t q = 0; q < octants->elem_count; ++q)
      add(tree, *p8est_quadrant_array_index(octants, q), communicator.rank());
  }
  for (int owner = 0; owner < communicator.size(); ++owner)
    for (p4est_locidx_t g = ghosts->proc_offsets[owner]; g < ghosts->proc_offsets[owner + 1]; ++g)
    {
      const p8est_quadrant_t &octant = *p8est_quadrant_array_index(&ghosts->ghosts, g);
      add(octant.p.piggy3.which_tree, octant, owner);
    }
  return cells;
}
} // namespace rdmood
