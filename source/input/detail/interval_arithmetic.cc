#include <rdmood/input/detail/interval_arithmetic.h>

#include <cmath>
#include <limits>
#include <map>

namespace rdmood
{
namespace intervals
{
namespace
{
using Range = const Enclosure &;
using Unary = double (*)(double);

constexpr double infinity = std::numeric_limits<double>::infinity();
constexpr Enclosure anything{-infinity, infinity, infinity};

/// An exact zero outweighs an unbounded factor.
double times(const double a, const double b)
{
  return a == 0 || b == 0 ? 0 : a * b;
}

Enclosure spanning(const double a, const double b, const double climb)
{
  return std::isnan(a) || std::isnan(b) ? anything
                                        : Enclosure{std::min(a, b), std::max(a, b), climb};
}

Enclosure negative(Range a)
{
  return {-a.high, -a.low, a.climb};
}

Enclosure sum(Range a, Range b)
{
  return spanning(a.low + b.low, a.high + b.high, a.climb + b.climb);
}

Enclosure product(Range a, Range b)
{
  const auto [low, high] = std::minmax(
      {times(a.low, b.low), times(a.low, b.high), times(a.high, b.low), times(a.high, b.high)});
  return {low, high, times(a.size(), b.climb) + times(b.size(), a.climb)};
}

Enclosure absolute(Range a)
{
  return {std::max({0., a.low, -a.high}), a.size(), a.climb};
}

Enclosure quotient(Range a, Range b)
{
  if (b.width() == 0 && b.low != 0)
    return spanning(a.low / b.low, a.high / b.low, a.climb / b.size());
  const double least = absolute(b).low;
  if (least > 0)
    return product(a, {1 / b.high, 1 / b.low, b.climb / least / least});
  return product(a, b.low == 0 ? Enclosure{1 / b.high, infinity, infinity} : anything);
}

/// For a monotone function that is steepest at an end of any interval, or at zero.
template <typename Function, typename Slope>
Enclosure monotone(Range a, const Function &function, const Slope &slope,
                   const double from = -infinity, const double to = infinity)
{
  if (a.high < from || a.low > to)
    return anything;
  const double low = std::max(a.low, from);
  const double high = std::min(a.high, to);
  if (a.climb == 0 && low == high)
    return spanning(function(low), function(low), 0);
  const double steepest = std::max(
      {std::abs(slope(low)), std::abs(slope(high)), std::abs(slope(std::clamp(0., low, high)))});
  return spanning(function(low), function(high), times(steepest, a.climb));
}

Enclosure exponential(Range a)
{
  const double high = std::exp(a.high);
  return {std::exp(a.low), high, times(high, a.climb)};
}

Enclosure power(Range a, Range b)
{
  const double n = b.low;
  if (b.width() > 0 || b.climb > 0)
    return exponential(
        product(b, monotone(
                       a, Unary(std::log), [](const double x) { return 1 / x; }, 0)));
  if (n == 2)
  {
    const Enclosure size = absolute(a);
    return {size.low * size.low, size.high * size.high, times(2 * size.high, a.climb)};
  }
  if (n < 0)
    return quotient({1, 1}, power(a, negative(b)));
  return monotone(
      std::fmod(n, 2) == 0 ? absolute(a) : a, [=](const double x) { return std::pow(x, n); },
      [=](const double x) { return times(n, std::pow(x, n - 1)); },
      n == std::rint(n) ? -infinity : 0);
}

/// Whether an interval holds the phase, plus some whole periods.
bool passes(Range a, const double phase, const double period)
{
  return !(phase + period * std::ceil((a.low - phase) / period) > a.high);
}

/// Of the sine or the cosine, which has its crest at this phase. It has no climb.
Enclosure wave(Range a, const Unary function, const double crest)
{
  const Enclosure ends = spanning(function(a.low), function(a.high), 0);
  return {passes(a, crest + M_PI, 2 * M_PI) ? -1 : ends.low,
          passes(a, crest, 2 * M_PI) ? 1 : ends.high};
}

Enclosure sinusoid(Range a, const bool is_sine)
{
  const Enclosure sine = wave(a, std::sin, M_PI / 2);
  const Enclosure cosine = wave(a, std::cos, 0);
  Enclosure result = is_sine ? sine : cosine;
  result.climb = times((is_sine ? cosine : sine).size(), a.climb);
  return result;
}

Enclosure angle(Range y, Range x)
{
  if (x.low <= 0 && y.low <= 0 && y.high >= 0 && x.width() + y.width() > 0)
    return {-M_PI, M_PI, infinity};
  const auto [low, high] = std::minmax({std::atan2(y.low, x.low), std::atan2(y.low, x.high),
                                        std::atan2(y.high, x.low), std::atan2(y.high, x.high)});
  return {low, high, times(x.climb + y.climb, 1 / std::hypot(absolute(x).low, absolute(y).low))};
}

Enclosure least(Range a, Range b)
{
  if (a.high <= b.low || b.high <= a.low)
    return a.high <= b.low ? a : b;
  return {std::min(a.low, b.low), std::min(a.high, b.high), std::max(a.climb, b.climb)};
}

Enclosure step(const double low, const double high)
{
  return spanning(low, high, low == high ? 0 : infinity);
}

Enclosure truth(const bool is_sure, const bool is_possible)
{
  return step(is_sure ? 1 : 0, is_possible ? 1 : 0);
}

bool is_true(Range a)
{
  return a.low > 0 || a.high < 0;
}

bool may_be_true(Range a)
{
  return a.size() != 0;
}

Enclosure choice(Range condition, Range yes, Range no)
{
  if (is_true(condition) || !may_be_true(condition))
    return is_true(condition) ? yes : no;
  return {std::min(yes.low, no.low), std::max(yes.high, no.high), infinity};
}

using Operations = std::map<std::string, IntervalOperation>;

void add_functions(Operations &all)
{
  const auto add = [&](const char *name, const auto &function)
  { all[name].apply = [=](Range a, Range, Range) { return function(a); }; };
  add("negative", negative);
  add("abs", absolute);
  add("exp", exponential);
  add("sin", [](Range a) { return sinusoid(a, true); });
  add("cos", [](Range a) { return sinusoid(a, false); });
  add("tan", [](Range a) { return quotient(sinusoid(a, true), sinusoid(a, false)); });
  add("cosh", [](Range a) { return monotone(absolute(a), Unary(std::cosh), Unary(std::sinh)); });

  const auto add_monotone = [&](const char *name, const Unary function, const Unary slope,
                                const double from = -infinity, const double to = infinity)
  { add(name, [=](Range a) { return monotone(a, function, slope, from, to); }); };
  add_monotone(
      "sqrt", std::sqrt, [](const double x) { return 0.5 / std::sqrt(x); }, 0);
  add_monotone(
      "log", std::log, [](const double x) { return 1 / x; }, 0);
  add_monotone(
      "log2", std::log2, [](const double x) { return M_LOG2E / x; }, 0);
  add_monotone(
      "log10", std::log10, [](const double x) { return M_LOG10E / x; }, 0);
  add_monotone(
      "asin", std::asin, [](const double x) { return 1 / std::sqrt(1 - x * x); }, -1, 1);
  add_monotone(
      "acos", std::acos, [](const double x) { return 1 / std::sqrt(1 - x * x); }, -1, 1);
  add_monotone("atan", std::atan, [](const double x) { return 1 / (1 + x * x); });
  add_monotone("sinh", std::sinh, std::cosh);
  add_monotone("tanh", std::tanh, [](const double x) { return std::pow(std::cosh(x), -2); });
  add_monotone("asinh", std::asinh, [](const double x) { return 1 / std::hypot(x, 1); });
  add_monotone(
      "acosh", std::acosh, [](const double x) { return 1 / std::sqrt(x * x - 1); }, 1);
  add_monotone(
      "atanh", std::atanh, [](const double x) { return 1 / (1 - x * x); }, -1, 1);
  add_monotone("erf", std::erf, [](const double x) { return M_2_SQRTPI * std::exp(-x * x); });
  all["ln"] = all["log"];

  const auto add_step = [&](const char *name, const Unary function)
  {
    add(name, [=](Range a) { return step(function(a.low), function(a.high)); });
    all[name].is_step = true;
  };
  add_step("floor", std::floor);
  add_step("ceil", std::ceil);
  add_step("rint", std::rint);
  add_step("sign", [](const double x) { return x == 0 ? 0 : std::copysign(1., x); });
}

void add_operators(Operations &all)
{
  const auto add = [&](const char *name, const auto &function, const bool is_step = false) {
    all[name] = {[=](Range a, Range b, Range) { return function(a, b); }, is_step};
  };
  add("+", sum);
  add("-", [](Range a, Range b) { return sum(a, negative(b)); });
  add("*", product);
  add("/", quotient);
  add("pow", power);
  add("atan2", angle);
  add("min", least);
  add("max", [](Range a, Range b) { return negative(least(negative(a), negative(b))); });
  add(
      "<", [](Range a, Range b) { return truth(a.high < b.low, a.low < b.high); }, true);
  add(
      ">", [](Range a, Range b) { return truth(b.high < a.low, b.low < a.high); }, true);
  add(
      "<=", [](Range a, Range b) { return truth(a.high <= b.low, a.low <= b.high); }, true);
  add(
      ">=", [](Range a, Range b) { return truth(b.high <= a.low, b.low <= a.high); }, true);
  const auto differs = [](Range a, Range b)
  {
    const Enclosure difference = sum(a, negative(b));
    return truth(is_true(difference), may_be_true(difference));
  };
  add("!=", differs, true);
  add(
      "==",
      [=](Range a, Range b) {
        return sum({1, 1}, negative(differs(a, b)));
      },
      true);
  add("&&", [](Range a, Range b)
      { return truth(is_true(a) && is_true(b), may_be_true(a) && may_be_true(b)); });
  add("||", [](Range a, Range b)
      { return truth(is_true(a) || is_true(b), may_be_true(a) || may_be_true(b)); });
  all["if"].apply = choice;
}
} // namespace
} // namespace intervals

const IntervalOperation &interval_operation(const std::string &name)
{
  static const intervals::Operations all = []
  {
    intervals::Operations operations{{"", {[](const auto &...) { return intervals::anything; }}}};
    intervals::add_functions(operations);
    intervals::add_operators(operations);
    return operations;
  }();
  return all.at(all.count(name) > 0 ? name : "");
}
} // namespace rdmood
