#include <rdmood/physics/characteristics.h>
#include <rdmood/physics/numerical_flux.h>

#include <gtest/gtest.h>

using namespace rdmood;

namespace
{
const Gas<2> gas{1.4};
const Vector<2> normal{{0.6, -0.8}};
const Primitives<2> subsonic{{1.3, 0.4, -0.2, 2.1}};

State<2> flux_of(const State<2> &u)
{
  return gas.flux(u, gas.primitives(u), normal);
}
} // namespace

TEST(physics_fluxes, waves_are_the_eigenvectors_of_the_flux)
{
  const Characteristics<2, double> characteristics(gas, subsonic, normal);
  const State<2> u = gas.state(subsonic);
  for (int wave = 0; wave < 4; ++wave)
  {
    Vector<4> unit{};
    unit[wave] = 1;
    const State<2> right = characteristics.from_waves(unit);
    EXPECT_LT(norm(characteristics.to_waves(right) - unit), 1e-14);
    const State<2> image = 5e5 * (flux_of(u + 1e-6 * right) - flux_of(u - 1e-6 * right));
    EXPECT_LT(norm(image - characteristics.speeds()[wave] * right), 1e-8);
  }
}

TEST(physics_fluxes, upwind_flux_is_exact_for_equal_states_contacts_and_supersonic_flow)
{
  const State<2> u = gas.state(subsonic);
  const State<2> denser = gas.state(Primitives<2>{{5, 0.4, -0.2, 2.1}});
  const State<2> fast = gas.state(Primitives<2>{{1, -6, 8, 1}});
  EXPECT_LT(norm(upwind_flux(gas, u, u, normal) - flux_of(u)), 1e-14);
  EXPECT_LT(norm(upwind_flux(gas, u, denser, normal) - flux_of(u)), 1e-14);
  EXPECT_LT(norm(upwind_flux(gas, 2. * fast, fast, normal) - flux_of(fast)), 1e-12);
  EXPECT_LT(norm(upwind_flux(gas, u, fast, normal) + upwind_flux(gas, fast, u, -1. * normal)),
            1e-12);
}

TEST(physics_fluxes, walls_pass_only_pressure)
{
  const State<2> pushing = wall_flux(gas, gas.state(subsonic), normal);
  EXPECT_EQ(pushing[0], 0);
  EXPECT_EQ(pushing[3], 0);
  EXPECT_GT(dot(vector_part(pushing), normal), subsonic[3]);
  const State<2> sliding = gas.state(Primitives<2>{{1, 0.8, 0.6, 3}});
  EXPECT_LT(norm(wall_flux(gas, sliding, normal) - flux_of(sliding)), 1e-14);
}
