#include <rdmood/physics/isentropic_flow.h>

#include <boost/math/tools/toms748_solve.hpp>

namespace rdmood
{
Primitives<1> isentropic_flow(const std::function<Primitives<1>(double)> &initial, const double x,
                              const double time)
{
  const Gas<1> gas{3.};
  const Primitives<1> here = initial(x);
  if (time == 0)
    return here;

  // An invariant keeps its value along a line whose slope is that value.
  const auto invariant = [&](const double sign)
  {
    const auto mismatch = [&](const double speed)
    {
      const Primitives<1> w = initial(x - speed * time);
      return speed - (w[1] + sign * gas.sound_speed(w));
    };
    double bound = gas.wave_speed(here);
    while (mismatch(-bound) > 0 || mismatch(bound) < 0)
      bound *= 2;
    boost::uintmax_t iterations = 200;
    const auto [low, high] = boost::math::tools::toms748_solve(
        mismatch, -bound, bound, boost::math::tools::eps_tolerance<double>(), iterations);
    return 0.5 * (low + high);
  };

  const double forward = invariant(1);
  const double backward = invariant(-1);
  const double ratio = 0.5 * (forward - backward) / gas.sound_speed(here);
  return {{here[0] * ratio, 0.5 * (forward + backward), here[2] * ratio * ratio * ratio}};
}
} // namespace rdmood
