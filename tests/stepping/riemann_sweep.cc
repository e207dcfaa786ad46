#include "flows.h"

#include <gtest/gtest.h>

using namespace rdmood;

namespace
{
/// Density and pressure ratios up to 1e8 and Mach numbers up to 100, between walls. A stiffened gas
/// has those ratios in p + p_inf, so most of its states are in tension.
template <int dim>
void solve_random_problem(const std::uint64_t seed, const Gas<dim> &gas = {1.4},
                          const Symmetry symmetry = Symmetry::plane)
{
  SCOPED_TRACE(testing::Message() << "seed " << seed);
  const int degree = 1 + static_cast<int>(seed % 3);
  test::ClosedFlow<dim> flow(test::revolved_mesh<dim>(dim == 1 ? 24 : 9 - 2 * dim, symmetry),
                             preset_scheme(Preset::tuned, degree), nullptr, {}, {}, gas);
  std::array<Primitives<dim>, 2> sides{};
  double fastest = 0;
  for (int side = 0; side < 2; ++side)
  {
    const auto draw = [&](const int slot) { return test::noise(seed, 8 * side + slot); };
    Primitives<dim> &w = sides[side];
    w[0] = std::pow(1e-8, seed % 4 == 0 ? side : draw(0));
    w[dim + 1] = std::pow(1e-8, seed % 5 == 0 ? side : draw(1));
    for (int d = 1; d <= dim; ++d)
      w[d] = 100 * std::pow(2 * draw(1 + d) - 1, 3) / std::sqrt(dim) * flow.gas.sound_speed(w);
    fastest = std::max(fastest, flow.gas.wave_speed(w));
  }
  // On tetrahedra the plane through the centre faces in any direction.
  Vector<dim> normal{{1}};
  normal[dim - 1] += 0.2;
  for (int d = 0; dim == 3 && d < dim; ++d)
    normal[d] = 2 * test::noise(seed, 16 + d) - 1;
  const double middle = 0.5 * std::accumulate(normal.entries.begin(), normal.entries.end(), 0.);
  flow.start([&](const Position<dim> &x) { return sides[dot(x, normal) < middle ? 0 : 1]; });

  const State<dim> before = totals(flow.space, flow.solver.state());
  const double final_time = 0.4 / fastest;
  for (int step = 0; flow.solver.clock().time < final_time; ++step)
  {
    // A stiff gas that is crushed against a wall truly gains a thousandfold speed of sound.
    ASSERT_LT(step, gas.gamma > 3 ? 50000 : 5000);
    flow.solver.step(final_time);
    ASSERT_GT(flow.solver.extremes().min_density, 0);
    ASSERT_GE(flow.solver.extremes().min_pressure, gas.least_pressure());
    for (Index point = 0; point < flow.space.n_active; ++point)
      ASSERT_TRUE(gas.is_admissible(to_vector<dim + 2>(flow.solver.state()[point])));
  }
  const State<dim> after = totals(flow.space, flow.solver.state());
  EXPECT_NEAR(after[0] / before[0], 1, 1e-12);
  EXPECT_NEAR(after[dim + 1] / before[dim + 1], 1, 1e-12);
}

std::uint64_t n_problems()
{
  return std::getenv("RDMOOD_LONG_TESTS") != nullptr ? 25000 : 1000;
}
} // namespace

TEST(stepping_riemann_sweep, on_intervals)
{
  for (std::uint64_t seed = 0; seed < n_problems(); ++seed)
    solve_random_problem<1>(seed);
}

TEST(stepping_riemann_sweep, on_triangles)
{
  for (std::uint64_t seed = 0; seed < n_problems() / 4; ++seed)
    solve_random_problem<2>(seed);
}

TEST(stepping_riemann_sweep, on_tetrahedra)
{
  for (std::uint64_t seed = 0; seed < n_problems() / 10; ++seed)
    solve_random_problem<3>(seed);
}

TEST(stepping_riemann_sweep, in_stiffened_gases)
{
  for (std::uint64_t seed = 0; seed < n_problems() / 2; ++seed)
  {
    const double gamma = 1.1 + 6 * test::noise(seed, 20);
    const double stiffening = test::noise(seed, 21);
    solve_random_problem<1>(seed, {gamma, stiffening});
    if (seed % 4 == 1)
      solve_random_problem<2>(seed / 4, {gamma, stiffening});
    if (seed % 20 == 1)
      solve_random_problem<3>(seed / 20, {gamma, stiffening});
  }
}

TEST(stepping_riemann_sweep, with_a_symmetry)
{
  for (std::uint64_t seed = 0; seed < n_problems() / 4; ++seed)
  {
    solve_random_problem<1>(seed, {1.4}, Symmetry::axial);
    solve_random_problem<1>(seed, {1.4}, Symmetry::spherical);
    solve_random_problem<2>(seed, {1.4}, Symmetry::axial);
  }
}
