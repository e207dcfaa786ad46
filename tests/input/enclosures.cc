#include "meshes.h"

#include <rdmood/base/errors.h>
#include <rdmood/input/formulas.h>

#include <gtest/gtest.h>

using namespace rdmood;

namespace
{
Formulas formula_of(const std::string &source)
{
  Formulas formulas({"k = 3; r = sqrt(x^2 + y^2); late = t > 0.5", "test"}, 2);
  formulas.add({source, "test"});
  return formulas;
}

/// It draws on every operator and function that formulas have.
std::string random_formula(const std::uint64_t seed, int &drawn, const int depth)
{
  const auto pick = [&](const std::vector<std::string> &list)
  { return list[static_cast<std::size_t>(test::noise(seed, drawn++) * list.size())]; };
  if (depth == 0)
    return pick({"x", "y", "t", "r", "k", "late", "0.7", "2", "pi"});
  std::string result;
  for (const char letter :
       pick({"(# + #)",      "(# - #)",     "(# * #)",      "(# / #)",        "(#^2)",
             "(#^3)",        "(#^-1)",      "(#^0.5)",      "pow(abs(#), #)", "(-#)",
             "(+#)",         "(# < #)",     "(# > #)",      "(# <= #)",       "(# >= #)",
             "(# == #)",     "(# != #)",    "(# && #)",     "(# || #)",       "if(#, #, #)",
             "(# ? # : #)",  "atan2(#, #)", "min(#, #, #)", "max(#, #)",      "sum(#, #)",
             "avg(#, #, #)", "sqrt(#)",     "exp(#)",       "log(#)",         "ln(#)",
             "log2(#)",      "log10(#)",    "sin(#)",       "cos(#)",         "tan(#)",
             "asin(#)",      "acos(#)",     "atan(#)",      "sinh(#)",        "cosh(#)",
             "tanh(#)",      "asinh(#)",    "acosh(#)",     "atanh(#)",       "abs(#)",
             "sign(#)",      "floor(#)",    "ceil(#)",      "rint(#)",        "erf(#)"}))
    result += letter == '#' ? random_formula(seed, drawn, depth - 1) : std::string(1, letter);
  return result;
}

Region at(const double x, const double y, const double time, const Factor factor)
{
  Region region = Region().during(time, time);
  region.include(Position<2>{{x, y}});
  region.factor = factor;
  return region;
}
} // namespace

TEST(input_enclosures, hold_every_value_and_every_change)
{
  int n_bounded = 0;
  for (std::uint64_t seed = 0; seed < 1500; ++seed)
  {
    int drawn = 100;
    // A NaN within a condition has a truth, which an enclosure leaves out. So none stands there.
    const std::string inner = random_formula(seed, drawn, 1);
    const std::string source =
        seed % 2 == 0 ? inner : "sin(k * " + inner + ") * " + random_formula(seed, drawn, 1);
    SCOPED_TRACE(source);
    Formulas formula = formula_of(source);
    Region region;
    std::array<Enclosure *, 3> inputs{&region.axes[0], &region.axes[1], &region.time};
    for (int d = 0; d < 3; ++d)
    {
      const double low = 4 * test::noise(seed, d) - 2;
      *inputs[d] = Enclosure::between(low, low + 2 * std::pow(test::noise(seed, 3 + d), 3));
    }
    const Enclosure range = formula.enclose(region)[0];
    n_bounded += std::isfinite(range.climb) ? 1 : 0;
    double last = NAN;
    constexpr int n_samples = 20;
    for (int i = 0; i <= n_samples; ++i)
    {
      std::array<double, 3> point{};
      for (int d = 0; d < 3; ++d)
        point[d] = inputs[d]->low + inputs[d]->width() *
                                        ((seed >> (d + 1) & 1U) != 0 ? i : n_samples - i) /
                                        n_samples;
      const double value = formula.evaluate(point.data(), point[2])[0];
      const double rounding = 1e-12 * (1 + std::abs(value));
      if (std::isfinite(value))
      {
        ASSERT_GE(value, range.low - rounding);
        ASSERT_LE(value, range.high + rounding);
        ASSERT_FALSE(std::abs(value - last) > range.climb / n_samples + rounding);
        ASSERT_NEAR(formula.enclose(at(point[0], point[1], point[2], Factor::both))[0].low, value,
                    1e3 * rounding);
      }
      last = std::isfinite(value) ? value : NAN;
    }
  }
  EXPECT_GT(n_bounded, 900);
}

TEST(input_enclosures, a_product_splits_into_its_factors)
{
  for (const char *source : {"k * exp(-r) * sin(t) / 7", "if(r < 1 && late, -k * x, 0)",
                             "-(t * x) / (2 * y) * t", "k", "0", "x", "2 * t", "late ? x : 0"})
    for (const double time : {0.3, 0.8})
    {
      Formulas formula = formula_of(source);
      ASSERT_TRUE(formula.are_products()) << source;
      const double shape = formula.enclose(at(0.2, 0.4, 9, Factor::of_position))[0].low;
      const double signal = formula.enclose(at(9, 9, time, Factor::of_time))[0].low;
      EXPECT_NEAR(shape * signal, formula.evaluate(std::array{0.2, 0.4}.data(), time)[0], 1e-14)
          << source;
    }
  for (const char *source : {"x + t", "exp(-(x - t)^2)", "if(late, x, 1)", "if(late, 0, x)",
                             "x < 1 || late", "x * t + 1"})
    EXPECT_FALSE(formula_of(source).are_products()) << source;
}

TEST(input_enclosures, only_a_live_condition_on_the_time_is_a_switch)
{
  Region region = Region().during(0, 1);
  region.axes[0] = Enclosure::between(0, 1);
  for (const char *source : {"late", "x * floor(k * t)", "if(late && x < 0.5, 1, 0)"})
    EXPECT_TRUE(formula_of(source).enclose(region)[0].switches) << source;
  for (const char *source : {"x < t", "if(t > 2, late, x)", "(t > 2) * late", "abs(t - 0.5)"})
    EXPECT_FALSE(formula_of(source).enclose(region)[0].switches) << source;
}
