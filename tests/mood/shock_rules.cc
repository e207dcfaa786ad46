#include <rdmood/mood/detail/dips.h>
#include <rdmood/mood/steep_waves.h>
#include <rdmood/stepping/scheme_settings.h>

#include <gtest/gtest.h>

using namespace rdmood;

namespace
{
const DetectorSettings tuned = preset_scheme(Preset::tuned, 2).detector;

/// Of gas at one temperature.
Range pressures(const double low, const double high)
{
  return {Record{low, 0, 0, low}, Record{high, 0, 0, high}};
}

/// What the unit triangle holds, with the velocity `base + gradient * (x, y)`.
SteepWave wave_in(const Range &range, const std::array<Vector<2>, 2> &gradient,
                  const double base = 0)
{
  const std::array<Record, 3> primitives{Record{1, base, 0, 1},
                                         Record{1, base + gradient[0][0], gradient[1][0], 1},
                                         Record{1, base + gradient[0][1], gradient[1][1], 1}};
  const std::array<Index, 3> vertices{0, 1, 2};
  return steep_wave<2>(range, tuned.shock_ratio, primitives.data(), vertices.data(),
                       {Vector<2>{{-1, -1}}, {{1, 0}}, {{0, 1}}});
}

std::array<Vector<2>, 2> along_x(const double slope)
{
  return {Vector<2>{{slope, 0}}, {}};
}
} // namespace

TEST(mood_shock_rules, a_steep_compression_is_a_shock)
{
  EXPECT_EQ(wave_in(pressures(1, 2), along_x(-0.5)), SteepWave::shock);
  EXPECT_EQ(wave_in(pressures(1, 1.1), along_x(-0.5)), SteepWave::none);
  const Range cold{Record{1, 0, 0, 1e-9}, Record{1.01, 0, 0, 1e-6}};
  EXPECT_EQ(wave_in(cold, along_x(-0.5)), SteepWave::none);
}

TEST(mood_shock_rules, a_steep_expansion_is_a_fan_while_it_is_subsonic)
{
  EXPECT_EQ(wave_in(pressures(1, 2), along_x(0.5)), SteepWave::fan);
  EXPECT_EQ(wave_in(pressures(1, 2), along_x(0.5), 3), SteepWave::none);
}

TEST(mood_shock_rules, a_vortex_is_neither_and_nor_is_rounding)
{
  EXPECT_EQ(wave_in(pressures(1, 2), {Vector<2>{{-0.1, -1}}, {{1, 0}}}), SteepWave::none);
  for (const double noise : {-1e-15, 1e-15})
    EXPECT_EQ(wave_in(pressures(1, 2), along_x(noise)), SteepWave::none);
}

TEST(mood_shock_rules, a_wave_over_three_cells_is_not_abrupt)
{
  EXPECT_FALSE(is_abrupt<2>(pressures(2, 4), pressures(1, 8)));
  EXPECT_TRUE(is_abrupt<2>(pressures(2, 8), pressures(1, 8)));
}

TEST(mood_shock_rules, a_dip_is_a_precursor_only_with_a_sign_of_a_shock)
{
  const DipRules<2> rules(tuned);
  const Range bounds = pressures(1, 2);
  EXPECT_FALSE(rules.is_precursor(pressures(0.99, 1.5), bounds, false));
  EXPECT_TRUE(rules.is_precursor(pressures(0.99, 1.5), bounds, true));
  EXPECT_TRUE(rules.is_precursor(pressures(0.99, 2.1), bounds, false));
  EXPECT_FALSE(rules.is_precursor(pressures(1, 2.1), bounds, true));
  EXPECT_FALSE(DipRules<2>({}).is_precursor(pressures(0.5, 3), bounds, true));
}

TEST(mood_shock_rules, a_foot_dips_in_a_steep_compression)
{
  const DipRules<2> rules(tuned);
  const auto yes = [] { return true; };
  const double dip = 1 - tuned.dip_tolerance / 2;
  EXPECT_TRUE(rules.is_at_foot(pressures(dip, 1.02), pressures(1, 1.1), yes));
  EXPECT_FALSE(rules.is_at_foot(pressures(dip, 1.02), pressures(1, 1.1), [] { return false; }));
  EXPECT_FALSE(rules.is_at_foot(pressures(1, 1.02), pressures(1, 1.1), yes));
  EXPECT_FALSE(rules.is_at_foot(pressures(dip, 1.001), pressures(1, 1.1), yes));
  EXPECT_FALSE(rules.is_at_foot(pressures(dip, 1.02), pressures(1, 1.03), yes));
}
