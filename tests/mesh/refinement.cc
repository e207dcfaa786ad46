// mpirun: 1 3
#include "flows.h"

#include <rdmood/mesh/refinement.h>

#include <gtest/gtest.h>

using namespace rdmood;

TEST(mesh_refinement, the_forest_gives_the_cells_of_serial_refinement)
{
  MeshSettings box = test::unit_box<2>(3, true);
  box.periodic[1] = false;
  box.refinements = 2;
  const auto coarse = make_coarse_mesh(make_box<2>(box), box);
  std::map<GlobalIndex, MeshCell<2>> expected;
  for (const MeshCell<2> &cell : Refinement<2>(coarse.cells, 2).all_children())
    expected[cell.id] = cell;
  ASSERT_EQ(expected.size(), 288U);
  EXPECT_EQ(expected.rbegin()->first, 287U);

  const auto mesh = make_mesh<2>(box, Communicator());
  EXPECT_EQ(mesh->n_global, 288U);
  EXPECT_LE(mesh->n_owned, 288U / mesh->communicator.size() + 2);
  for (const MeshCell<2> &cell : mesh->cells)
  {
    const MeshCell<2> &serial = expected.at(cell.id);
    EXPECT_LT(norm(cell.centre() - serial.centre()), 1e-15);
    EXPECT_TRUE(
        std::is_permutation(cell.patches.begin(), cell.patches.end(), serial.patches.begin()));
  }
}

TEST(mesh_refinement, a_torus_has_the_right_number_of_points_however_coarse)
{
  for (const int n : {1, 2, 5})
    for (const int refinements : {0, 1, 3})
    {
      MeshSettings box = test::unit_box<2>(n, true);
      box.refinements = refinements;
      const auto mesh = make_mesh<2>(box, Communicator());
      const GlobalIndex side = 3 * n << refinements;
      const Space<2> space(*mesh, 3);
      EXPECT_EQ(space.n_global, side * side) << n << " cells, " << refinements << " refinements";

      // Each point's measure is whole only if the ghosts are.
      for (Index cell = 0; cell < mesh->cells.size(); ++cell)
        EXPECT_NEAR(space.inverse_measure[space.points(cell)[0]] * 0.6, mesh->n_global, 1e-8);
      for (Index cell = 0; cell < mesh->n_owned; ++cell)
        for (const Index vertex : mesh->connectivity.vertices(cell))
          EXPECT_EQ(mesh->connectivity.around(vertex).size(), 6);
    }
}
