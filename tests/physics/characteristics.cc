#include <rdmood/physics/characteristics.h>

#include <gtest/gtest.h>

using namespace rdmood;

TEST(physics_characteristics, are_the_eigenvectors_in_three_dimensions_with_any_hint)
{
  const Gas<3> gas{1.4};
  const Primitives<3> w{{1.2, 0.3, -0.8, 0.5, 0.9}};
  for (const Vector<3> &n : {Vector<3>{{0, 0, 1}}, {{-1, 0, 0}}, {{2. / 7, 3. / 7, -6. / 7}}})
    for (const Vector<3> &hint : {Vector<3>{}, 3. * n, {{0.1, 2, 0.4}}})
      for (int wave = 0; wave < 5; ++wave)
      {
        const Characteristics<3, double> waves(gas, w, n, hint);
        Vector<5> unit{};
        unit[wave] = 1;
        const State<3> change = waves.from_waves(unit);
        EXPECT_LT(norm(waves.to_waves(change) - unit), 1e-14);

        const auto flux = [&](const double step)
        {
          const State<3> u = gas.state(w) + step * change;
          return gas.flux(u, gas.primitives(u), n);
        };
        EXPECT_LT(norm(0.5e5 * (flux(1e-5) - flux(-1e-5)) - waves.speeds()[wave] * change), 1e-8);
      }
}
