#include <rdmood/physics/stiffened_gas.h>

#include <algorithm>

namespace rdmood
{
StiffenedGas::Wave StiffenedGas::wave(const double density, const double pressure,
                                      const double new_pressure) const
{
  const double g = gamma;
  const double ahead = sound(density, pressure);
  const double ratio = new_pressure / pressure;
  if (ratio > 1)
  {
    const double speed = ahead * std::sqrt(((g + 1) * ratio + g - 1) / (2 * g));
    const double compression = ((g + 1) * ratio + g - 1) / ((g - 1) * ratio + g + 1);
    return {speed, speed / compression, compression * density,
            (new_pressure - pressure) / (density * speed)};
  }
  const double slowed = std::pow(ratio, (g - 1) / (2 * g));
  const double behind = ahead * slowed;
  return {ahead, behind, ratio > 0 ? density * ratio / (slowed * slowed) : 0,
          2 * (behind - ahead) / (g - 1)};
}

StiffenedGas::Expanded StiffenedGas::in_fan(const double density, const double pressure,
                                            const double ray_speed) const
{
  const double g = gamma;
  const double ahead = sound(density, pressure);
  const double here = (2 * ahead + (g - 1) * ray_speed) / (g + 1);
  const double expansion = std::pow(here / ahead, 2 / (g - 1));
  return {density * expansion, here - ray_speed, pressure * std::pow(expansion, g)};
}

StiffenedGas::Entering StiffenedGas::behind_fan(const double density, const double pressure,
                                                const double speed) const
{
  const double ray_speed = sound(density, pressure) - (gamma + 1) / 2 * speed;
  const Expanded moving = in_fan(density, pressure, std::max(0., ray_speed));
  return {moving.density, ray_speed > 0 ? speed : moving.speed, moving.pressure};
}

StiffenedGas::Entering StiffenedGas::behind_vanes(const double density, const double pressure,
                                                  const double speed, const double cosine) const
{
  const double g = gamma;
  const double top_square = 2 / (g - 1) * g * pressure / density;
  const double sonic_cooling = 2 / (g + 1);
  const double choking = cosine * std::sqrt(top_square * (1 - sonic_cooling));
  if (speed <= choking)
  {
    const double whole = speed / cosine;
    const double cooling = 1 - whole * whole / top_square;
    const double expansion = std::pow(cooling, 1 / (g - 1));
    return {density * expansion, speed, pressure * expansion * cooling,
            whole * std::sqrt(std::max(0., 1 - cosine * cosine))};
  }
  const double across = std::min(speed, choking * std::pow(cosine, -sonic_cooling));
  const double expansion = std::pow(sonic_cooling, 1 / (g - 1)) * choking / across;
  const double cooling = std::pow(expansion, g - 1);
  return {density * expansion, across, pressure * expansion * cooling,
          std::sqrt(std::max(0., top_square * (1 - cooling) - across * across))};
}
} // namespace rdmood
