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
