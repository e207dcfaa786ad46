#include <rdmood/physics/isentropic_flow.h>
#include <rdmood/physics/reference_flow.h>
#include <rdmood/physics/riemann_problem.h>

#include <gtest/gtest.h>

using namespace rdmood;

TEST(physics_exact_solutions, star_values_of_toro)
{
  struct Case
  {
    Primitives<1> left, right;
    double pressure, velocity;
  };
  for (const Case &c :
       {Case{{{1, 0, 1}}, {{0.125, 0, 0.1}}, 0.303130178, 0.92745262},
        Case{{{1, -2, 0.4}}, {{1, 2, 0.4}}, 0.00189387342, 0},
        Case{{{1, 0, 1000}}, {{1, 0, 0.01}}, 460.893787, 19.5974514},
        Case{{{1, 0, 0.01}}, {{1, 0, 100}}, 46.0950442, -6.19632825},
        Case{
            {{5.99924, 19.5975, 460.894}}, {{5.99242, -6.19633, 46.0950}}, 1691.64696, 8.68977441}})
  {
    const RiemannProblem problem(1.4, c.left, c.right);
    EXPECT_NEAR(problem.star_pressure(), c.pressure, 1e-8 * c.pressure);
    EXPECT_NEAR(problem.star_velocity(), c.velocity, 1e-8 * std::abs(c.velocity) + 1e-14);
  }
}

TEST(physics_exact_solutions, leblanc)
{
  const RiemannProblem problem(5. / 3, {{1, 0, 2e-1 / 3}}, {{1e-3, 0, 2e-10 / 3}});
  EXPECT_NEAR(problem.star_pressure(), 5.15577928e-4, 1e-12);
  EXPECT_NEAR(problem.star_velocity(), 0.621838671, 1e-9);
  EXPECT_NEAR(problem.at(0.829118362)[0], 4e-3, 1e-8);
  EXPECT_EQ(problem.at(0.829118364)[0], 1e-3);
}

TEST(physics_exact_solutions, riemann_fans_conserve_with_and_without_vacuum)
{
  const Gas<1> gas{1.4};
  const Vector<1> axis{{1}};
  for (const double speed : {-2., 0.5, 9.})
  {
    const Primitives<1> left{{1, -speed, 1}};
    const Primitives<1> right{{0.3, speed, 0.2}};
    const RiemannProblem problem(1.4, left, right);
    EXPECT_EQ(problem.star_pressure() == 0, speed == 9);

    constexpr int n = 400000;
    State<1> change = gas.flux(gas.state(right), right, axis) -
                      gas.flux(gas.state(left), left, axis) -
                      12. * (gas.state(left) + gas.state(right));
    for (int i = 0; i < n; ++i)
      change += (24. / n) * gas.state(problem.at(-12 + 24 * (i + 0.5) / n));
    EXPECT_LT(norm(change), 1e-3);
  }
}

TEST(physics_exact_solutions, isentropic_flow_solves_the_equations)
{
  const Gas<1> gas{3};
  const auto initial = [](const double x)
  {
    const double density = 1 + 0.5 * std::sin(M_PI * x);
    return Primitives<1>{{density, 0.1, 2 * std::pow(density, 3)}};
  };
  const auto state = [&](double x, double t) { return gas.state(isentropic_flow(initial, x, t)); };
  const auto flux = [&](double x, double t)
  { return gas.flux(state(x, t), gas.primitives(state(x, t)), Vector<1>{{1}}); };

  constexpr double h = 1e-5;
  for (const double x : {-0.7, 0.1, 0.45})
    EXPECT_LT(norm(state(x, 0.1 + h) - state(x, 0.1 - h) + flux(x + h, 0.1) - flux(x - h, 0.1)),
              1e-6 * h);
}

TEST(physics_exact_solutions, planar_reference_converges_to_sod)
{
  const RiemannProblem exact(1.4, {{1, 0, 1}}, {{0.125, 0, 0.1}});
  const ReferenceFlow flow(
      1.4, {0, 1, 2000, false, {}}, [&](double x) { return exact.at((x - 0.5) * 1e9); }, 0.16);
  double error = 0;
  for (int i = 0; i < 5000; ++i)
    error += std::abs(flow.at((i + 0.5) / 5000)[0] - exact.at(((i + 0.5) / 5000 - 0.5) / 0.16)[0]);
  EXPECT_LT(error / 5000, 4e-4);
}

TEST(physics_exact_solutions, radial_reference_converges_to_noh)
{
  const ReferenceFlow flow(
      5. / 3, {0, 1.2, 1200, true, {true, false}},
      [](double) {
        return Primitives<1>{{1, -1, 1e-4}};
      },
      0.6);
  EXPECT_NEAR(flow.at(0.15)[0], 16, 0.2);
  EXPECT_NEAR(flow.at(0.3)[0], 3, 0.01);
}
