#include <rdmood/physics/riemann_problem.h>

#include <boost/math/tools/toms748_solve.hpp>

namespace rdmood
{
namespace
{
Primitives<1> mirrored(const Primitives<1> &w)
{
  return {{w[0], -w[1], w[2]}};
}
} // namespace

RiemannProblem::RiemannProblem(const double gamma, const Primitives<1> &left,
                               const Primitives<1> &right)
    : gas{gamma}, left(left), right(right)
{
  const auto mismatch = [&](const double p)
  { return velocity_drop(left, p) + velocity_drop(right, p) + right[1] - left[1]; };

  if (mismatch(0) < 0)
  {
    double above = std::max(left[2], right[2]);
    while (mismatch(above) < 0)
      above *= 2;
    boost::uintmax_t iterations = 1000;
    const auto [low, high] = boost::math::tools::toms748_solve(
        mismatch, 0., above, boost::math::tools::eps_tolerance<double>(), iterations);
    pressure = 0.5 * (low + high);
  }
  left_tail = left[1] - velocity_drop(left, pressure);
  right_tail = right[1] + velocity_drop(right, pressure);
}

double RiemannProblem::velocity_drop(const Primitives<1> &side, const double p) const
{
  const double g = gas.gamma;
  if (p > side[2])
    return (p - side[2]) * std::sqrt(2 / (side[0] * ((g + 1) * p + (g - 1) * side[2])));
  return 2 * gas.sound_speed(side) / (g - 1) * (std::pow(p / side[2], (g - 1) / (2 * g)) - 1);
}

Primitives<1> RiemannProblem::left_half(const Primitives<1> &side, const double contact,
                                        const double speed) const
{
  const double g = gas.gamma;
  const double sound = gas.sound_speed(side);
  const double ratio = pressure / side[2];

  if (ratio > 1)
  {
    if (speed < side[1] - sound * std::sqrt(((g + 1) * ratio + g - 1) / (2 * g)))
      return side;
    return {{side[0] * ((g + 1) * ratio + g - 1) / ((g - 1) * ratio + g + 1), contact, pressure}};
  }

  if (speed < side[1] - sound)
    return side;
  if (speed >= contact - sound * std::pow(ratio, (g - 1) / (2 * g)))
    return {{side[0] * std::pow(ratio, 1 / g), contact, pressure}};
  const double fan_sound = (2 * sound + (g - 1) * (side[1] - speed)) / (g + 1);
  const double expansion = std::pow(fan_sound / sound, 2 / (g - 1));
  return {{side[0] * expansion, speed + fan_sound, side[2] * std::pow(expansion, g)}};
}

Primitives<1> RiemannProblem::at(const double speed) const
{
  if (speed <= star_velocity())
    return left_half(left, left_tail, speed);
  return mirrored(left_half(mirrored(right), -right_tail, -speed));
}
} // namespace rdmood
