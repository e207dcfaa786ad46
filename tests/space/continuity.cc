// mpirun: 1 3
#include "flows.h"

#include <gtest/gtest.h>

using namespace rdmood;

namespace
{
template <int dim>
void expect_continuous(const int n, const bool periodic, const int degree)
{
  const auto mesh = test::irregular_mesh<dim>(n, periodic);
  const Space<dim> space(*mesh, degree);
  const auto field =
      test::field_of(space, [](GlobalIndex i) { return State<dim>{{test::noise(i)}}; });

  int n_sides = 0;
  for (Index c = 0; c < mesh->n_owned; ++c)
    for (int face = 0; face <= dim; ++face)
      for (const Corner &twin : mesh->connectivity.twins(mesh->cells, {c, face}))
      {
        const MeshCell<dim> &cell = mesh->cells[c];
        const Position<dim> period =
            mesh->cells[twin.cell].face_centre(twin.vertex) - cell.face_centre(face);
        const Position<dim> x = cell.position(on_face(dim, face, {0.7, dim == 2 ? 0.3 : 0.2, 0.1}));
        EXPECT_NEAR(test::value_at(space, field, c, x)[0],
                    test::value_at(space, field, twin.cell, x + period)[0], 1e-12);
        ++n_sides;
      }

  const int n_outer = periodic ? 0 : (dim == 2 ? 4 * n : 12 * n * n);
  EXPECT_EQ(space.communicator.sum(n_sides), (dim + 1) * mesh->n_global - n_outer);
  EXPECT_EQ(space.n_global, std::pow(degree * n + (periodic ? 0 : 1), dim));
}
} // namespace

TEST(space_continuity, random_control_values_agree_across_every_face)
{
  for (const bool periodic : {false, true})
    for (const int degree : {1, 2, 3})
    {
      expect_continuous<2>(9, periodic, degree);
      expect_continuous<3>(5, periodic, degree);
    }
}
