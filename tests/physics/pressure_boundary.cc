#include "meshes.h"

#include <rdmood/physics/pressure_boundary.h>
#include <rdmood/physics/riemann_problem.h>

#include <gtest/gtest.h>

using namespace rdmood;

namespace
{
const Gas<1> air{1.4};
const Vector<1> rightwards{{1}};

Primitives<1> random_state(const std::uint64_t seed)
{
  return {{0.1 + 3 * test::noise(seed, 0), 5 * test::noise(seed, 1) - 2,
           0.1 + 3 * test::noise(seed, 2)}};
}
} // namespace

TEST(physics_pressure_boundary, leaving_gas_is_one_wave_from_the_gas_inside)
{
  int n_waves = 0;
  for (std::uint64_t seed = 0; seed < 500; ++seed)
  {
    const Primitives<1> inside = random_state(seed);
    const double back = 0.2 + 4 * test::noise(seed, 3);
    const auto state = leaving_state(air, inside, rightwards, back);
    if (!state || state->entries == inside.entries)
      continue;
    ++n_waves;
    const RiemannProblem exact(air.gamma, inside, *state);
    EXPECT_NEAR(exact.star_pressure(), back, 1e-10);
    EXPECT_LT(norm(exact.at((*state)[1] - 1e-6) - *state), 1e-9);
  }
  EXPECT_GT(n_waves, 100);
}

TEST(physics_pressure_boundary, a_shock_leaves_a_mach_2_outlet_above_a_pressure_of_four_and_a_half)
{
  const Primitives<1> inside{{1.4, 2, 1}};
  EXPECT_EQ(leaving_state(air, inside, rightwards, 4.49).value_or(Primitives<1>{})[2], 1);
  EXPECT_EQ(leaving_state(air, inside, rightwards, 4.51).value_or(Primitives<1>{})[2], 4.51);
}

TEST(physics_pressure_boundary, gas_that_has_expanded_from_the_reservoir_stays_as_it_is)
{
  const Vector<2> direction{{-0.8, 0.6}};
  for (const double mach : {1e-3, 0.1, 0.5, 0.99})
  {
    const double cooling = 1 / (1 + 0.2 * mach * mach);
    const double speed = mach * std::sqrt(cooling);
    const Primitives<2> inside{{1.4 * std::pow(cooling, 2.5), speed * direction[0],
                                speed * direction[1], std::pow(cooling, 3.5)}};
    EXPECT_LT(norm(entering_state<2>({1.4}, inside, {{1, 0}}, {1.4, 1, direction}) - inside),
              1e-5 * mach);
  }
}

TEST(physics_pressure_boundary, a_reservoir_chokes)
{
  const Primitives<1> state =
      entering_state<1>(air, {{1e-3, -4, 1e-3}}, rightwards, {1.4, 1, {{-1}}});
  EXPECT_NEAR(state[0] * state[1], -1.4 / 1.728, 1e-12);
}
