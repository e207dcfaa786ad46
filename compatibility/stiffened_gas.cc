#include <rdmood/physics/stiffened_gas.h>

#include <algorithm>

namespace rdmood
{
StiffenedGas::Expanded StiffenedGas::drawn_from_rest(const double density, const double pressure,
                                                     const Expanded &inside,
                                                     const double cosine) const
{
  const double g = gamma;
  const double inner_sound = sound(inside.density, inside.pressure);
  const double ratio = pressure / inside.pressure;

  // With s the entering gas's sound speed over that at rest, it enters at a normal speed of
  // pull - reach * (1 - s) by the wave, and of limit * sqrt(1 - s^2) by its energy.
  const double top_speed = sound(density, pressure) * std::sqrt(2 / (g - 1));
  const double limit = top_speed * cosine;
  const double reach = 2 * inner_sound / (g - 1) * std::pow(ratio, (g - 1) / (2 * g));
  const double pull = std::max(0., reach - 2 * inner_sound / (g - 1) + inside.speed);
  const double half_sum = pull * reach + limit * limit;
  const double discriminant = half_sum * half_sum - (reach * reach + limit * limit) * pull * pull;
  const double sonic_drop = 1 - std::sqrt(2 / (g + 1));
  const double drop = discriminant > 0
                          ? std::min(sonic_drop, pull * pull / (half_sum + std::sqrt(discriminant)))
                          : sonic_drop;

  const double expansion = std::pow(1 - drop, 2 / (g - 1));
  return {density * expansion, top_speed * std::sqrt(drop * (2 - drop)),
          pressure * expansion * (1 - drop) * (1 - drop)};
}
} // namespace rdmood
