// mpirun: 1 2
#include "flows.h"

#include <gtest/gtest.h>

using namespace rdmood;

TEST(space_projection, reproduces_polynomials)
{
  const auto mesh = test::irregular_mesh<2>(4, false);
  const Gas<2> gas{1.4};
  for (const int degree : {1, 2, 3})
  {
    const Space<2> space(*mesh, degree);
    const FlowFunction<2> flow = [&](const Position<2> &x) {
      return Primitives<2>{{2 + std::pow(x[0] - 0.7 * x[1], degree), 1, -1, 1 + x[1]}};
    };
    EXPECT_LT(norm(error_norms(space, gas, project(space, gas, flow), flow).linf), 1e-12);
  }
}

TEST(space_projection, keeps_a_jump_within_its_bounds_and_conserves)
{
  const auto mesh = test::irregular_mesh<2>(16, false);
  const Gas<2> gas{1.4};
  for (const int degree : {1, 2, 3})
  {
    const Space<2> space(*mesh, degree);
    const Field state = project<2>(
        space, gas,
        [](const Position<2> &x) {
          return dot(x, x) < 0.5 ? Primitives<2>{{1, 0, 0, 1}} : Primitives<2>{{0.125, 0, 0, 0.1}};
        });
    for (Index point = 0; point < space.n_points; ++point)
    {
      EXPECT_GE(state[point][0], 0.125 - 1e-13);
      EXPECT_LE(state[point][0], 1 + 1e-13);
    }
    EXPECT_NEAR(totals(space, state)[0], 0.125 + 0.875 * M_PI / 8, 5e-4);
  }
}

TEST(space_projection, does_both_on_tetrahedra)
{
  const auto mesh = test::irregular_mesh<3>(6, false);
  const Gas<3> gas{1.4};
  const FlowFunction<3> ball = [](const Position<3> &x) {
    return Primitives<3>{{dot(x, x) < 0.64 ? 1 : 0.125, 0, 0, 0, 1}};
  };
  for (const int degree : {1, 2, 3})
  {
    const Space<3> space(*mesh, degree);
    const FlowFunction<3> flow = [&](const Position<3> &x)
    {
      return Primitives<3>{
          {3 + std::pow(x[0] - 0.7 * x[1] + 0.4 * x[2], degree), 1, -1, 2, 1 + x[2]}};
    };
    EXPECT_LT(norm(error_norms(space, gas, project(space, gas, flow), flow).linf), 1e-11);

    const double mass = totals(space, project(space, gas, ball))[0];
    EXPECT_NEAR(mass, 0.125 + 0.875 * M_PI * 0.512 / 6, 1e-3);
    const FieldOf<3> state = project(space, gas, ball, JumpProjection::sub_cell);
    EXPECT_NEAR(totals(space, state)[0], mass, 1e-13);
    for (Index point = 0; point < space.n_points; ++point)
    {
      EXPECT_GE(state[point][0], 0.125 - 1e-13);
      EXPECT_LE(state[point][0], 1 + 1e-13);
    }
  }
}
