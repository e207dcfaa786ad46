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

RiemannProblem::RiemannProblem(const EquationOfState &material, const Primitives<1> &left,
                               const Primitives<1> &right)
    : gas(material), left(left), right(right)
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

Primitives<1> RiemannProblem::left_half(const Primitives<1> &side, const double contact,
                                        const double speed) const
{
  const auto wave = gas.wave(side[0], side[2], pressure);
  if (speed < side[1] - wave.speed)
    return side;
  if (pressure > side[2] || speed >= contact - wave.trailing_speed)
    return {{wave.density, contact, pressure}};
  const auto fan = gas.in_fan(side[0], side[2], side[1] - speed);
  return {{fan.density, side[1] + fan.speed, fan.pressure}};
}

Primitives<1> RiemannProblem::at(const double speed) const
{
  if (speed <= star_velocity())
    return left_half(left, left_tail, speed);
  return mirrored(left_half(mirrored(right), -right_tail, -speed));
}
} // namespace rdmood
