#include <rdmood/residual/detail/front_rules.h>

#include <gtest/gtest.h>

using namespace rdmood::front_rules;

namespace
{
/// Rankine and Hugoniot's states, seen from where the shock moves at `drift`.
struct Shock
{
  Shock(const double mach, const double drift)
  {
    const double compression = 6 * mach * mach / (mach * mach + 5);
    ahead = {1.4, mach + drift, 1};
    behind = {1.4 * compression, mach / compression + drift, (7 * mach * mach - 1) / 6};
    sound = std::sqrt(1.4 * behind.pressure / behind.density);
  }

  Side<double> ahead{};
  Side<double> behind{};
  double sound;
};
} // namespace

TEST(residual_front_rules, a_standing_shock_is_slow_and_one_into_still_gas_is_not)
{
  for (const double mach : {1.05, 2., 30.})
  {
    const Shock standing(mach, 0);
    const Shock running(mach, -mach);
    EXPECT_NEAR(shock_speed(standing.ahead, standing.behind), 0, 1e-12);
    EXPECT_NEAR(shock_speed(running.ahead, running.behind), -mach, 1e-12);
    EXPECT_EQ(slowness(standing.ahead, standing.behind, standing.sound), 1);
    EXPECT_EQ(slowness(running.ahead, running.behind, running.sound), 0);
  }
}

TEST(residual_front_rules, a_jump_at_rest_is_no_slow_shock)
{
  EXPECT_EQ(slowness<double>({0.125, 0, 0.1}, {1, 0, 1}, 1.2), 0);
  EXPECT_EQ(slowness<double>({1, 0, 1}, {1, 0, 1}, 1.2), 0);
}

TEST(residual_front_rules, the_kept_share_grows_with_the_shock_in_any_frame)
{
  const auto kept = [](const Shock &shock)
  { return kept_share<2>(shock.ahead, shock.behind, shock.sound); };
  EXPECT_LT(kept({1.001, 0}), 0.01);
  EXPECT_LT(kept({1.05, 0}), kept({1.1, 0}));
  EXPECT_NEAR(kept({1.05, 0.3}), kept({1.05, 0}), 1e-12);
  EXPECT_EQ(kept({2, 0}), kept({30, 0}));
  EXPECT_LT(kept({30, 0}), 1);
}

TEST(residual_front_rules, only_converging_gas_counts)
{
  EXPECT_EQ(compression(-0.5, 1.), 0);
  EXPECT_EQ(compression(0.5, 1.), 1);
  EXPECT_LT(compression(1e-16, least_mach), 1e-10);
}

TEST(residual_front_rules, a_contact_is_neither_steepened_nor_damped)
{
  EXPECT_EQ(steepened_share<2>(0.), 0);
  EXPECT_EQ(crosswind_share<2>(0.), 0);
  EXPECT_GT(steepened_share<2>(0.5), 0);
  EXPECT_EQ(crosswind_share<2>(1 - 1. / 2), 1);
  EXPECT_NEAR(crosswind_share<3>(1 - 1. / 3), 1, 1e-15);
}

TEST(residual_front_rules, only_thin_cells_spare_their_edges)
{
  EXPECT_EQ(crosswind_on_edge(2 / std::sqrt(3.)), 1);
  EXPECT_LT(crosswind_on_edge(50.), 0.03);
  EXPECT_EQ(needed_on_edge(std::cos(M_PI / 4)), 1);
  EXPECT_LT(needed_on_edge(1. / 50), 0.04);
}
