// mpirun: 1 3
#include "flows.h"

#include <gtest/gtest.h>

using namespace rdmood;

TEST(space_continuity, random_control_values_agree_across_every_edge)
{
  for (const bool periodic : {false, true})
    for (const int degree : {1, 2, 3})
    {
      constexpr int n = 9;
      const auto mesh = test::irregular_mesh<2>(n, periodic);
      const Space<2> space(*mesh, degree);
      const Field field =
          test::field_of(space, [](GlobalIndex i) { return State<2>{{test::noise(i)}}; });

      int n_sides = 0;
      for (Index c = 0; c < mesh->n_owned; ++c)
        for (int face = 0; face < 3; ++face)
          for (const Corner &twin : mesh->connectivity.twins(mesh->cells, {c, face}))
          {
            const MeshCell<2> &cell = mesh->cells[c];
            const Position<2> period =
                mesh->cells[twin.cell].face_centre(twin.vertex) - cell.face_centre(face);
            const Position<2> x =
                0.6 * cell.face_centre(face) + 0.4 * cell.vertices[(face + 1) % 3].position;
            EXPECT_NEAR(test::value_at(space, field, c, x)[0],
                        test::value_at(space, field, twin.cell, x + period)[0], 1e-12);
            ++n_sides;
          }

      EXPECT_EQ(space.communicator.sum(n_sides), 6 * n * n - (periodic ? 0 : 4 * n));
      const GlobalIndex side = degree * n + (periodic ? 0 : 1);
      EXPECT_EQ(space.n_global, side * side);
    }
}
