#include <rdmood/physics/pressure_boundary.h>

namespace rdmood
{
namespace
{
template <int dim>
Primitives<dim> primitives_of(const double density, const Vector<dim> &velocity,
                              const double pressure)
{
  Primitives<dim> w{};
  w[0] = density;
  for (int d = 0; d < dim; ++d)
    w[1 + d] = velocity[d];
  w[dim + 1] = pressure;
  return w;
}

/// The wave that runs inwards and brings the gas to a pressure.
struct Wave
{
  Wave(const double gamma, const double sound, const double ratio)
  {
    if (ratio > 1)
    {
      speed = sound * std::sqrt(((gamma + 1) * ratio + gamma - 1) / (2 * gamma));
      compression = ((gamma + 1) * ratio + gamma - 1) / ((gamma - 1) * ratio + gamma + 1);
      slowing = speed * (1 - 1 / compression);
    }
    else
    {
      speed = sound;
      compression = std::pow(ratio, 1 / gamma);
      slowing = 2 * sound / (gamma - 1) * (std::sqrt(ratio / compression) - 1);
    }
  }

  /// Of its front, against the gas.
  double speed;
  double compression;
  double slowing;
};
} // namespace

template <int dim>
std::optional<Primitives<dim>> leaving_state(const Gas<dim> &gas, const Primitives<dim> &inside,
                                             const Vector<dim> &normal, const double pressure)
{
  const double speed = dot(vector_part(inside), normal);
  const Wave wave(gas.gamma, gas.sound_speed(inside), pressure / inside[dim + 1]);
  if (speed >= wave.speed)
    return inside;
  if (speed < wave.slowing)
    return std::nullopt;
  return primitives_of(wave.compression * inside[0], vector_part(inside) - wave.slowing * normal,
                       pressure);
}

template <int dim>
Primitives<dim> entering_state(const Gas<dim> &gas, const Primitives<dim> &inside,
                               const Vector<dim> &normal, const Reservoir<dim> &reservoir)
{
  const double g = gas.gamma;
  const double sound = gas.sound_speed(inside);
  const double ratio = reservoir.pressure / inside[dim + 1];

  // With s the entering gas's sound speed over the reservoir's, it enters at a normal speed of
  // pull - reach * (1 - s) by the wave, and of limit * sqrt(1 - s^2) by its energy.
  const double still_sound = std::sqrt(g * reservoir.pressure / reservoir.density);
  const double top_speed = still_sound * std::sqrt(2 / (g - 1));
  const double limit = -top_speed * dot(reservoir.direction, normal);
  const double reach = 2 * sound / (g - 1) * std::pow(ratio, (g - 1) / (2 * g));
  const double pull = std::max(0., reach - 2 * sound / (g - 1) - dot(vector_part(inside), normal));
  const double half_sum = pull * reach + limit * limit;
  const double discriminant = half_sum * half_sum - (reach * reach + limit * limit) * pull * pull;
  const double sonic_drop = 1 - std::sqrt(2 / (g + 1));
  const double drop = discriminant > 0
                          ? std::min(sonic_drop, pull * pull / (half_sum + std::sqrt(discriminant)))
                          : sonic_drop;

  const double expansion = std::pow(1 - drop, 2 / (g - 1));
  return primitives_of(reservoir.density * expansion,
                       top_speed * std::sqrt(drop * (2 - drop)) * reservoir.direction,
                       reservoir.pressure * expansion * (1 - drop) * (1 - drop));
}

template std::optional<Primitives<1>> leaving_state(const Gas<1> &, const Primitives<1> &,
                                                    const Vector<1> &, double);
template std::optional<Primitives<2>> leaving_state(const Gas<2> &, const Primitives<2> &,
                                                    const Vector<2> &, double);
template std::optional<Primitives<3>> leaving_state(const Gas<3> &, const Primitives<3> &,
                                                    const Vector<3> &, double);
template Primitives<1> entering_state(const Gas<1> &, const Primitives<1> &, const Vector<1> &,
                                      const Reservoir<1> &);
template Primitives<2> entering_state(const Gas<2> &, const Primitives<2> &, const Vector<2> &,
                                      const Reservoir<2> &);
template Primitives<3> entering_state(const Gas<3> &, const Primitives<3> &, const Vector<3> &,
                                      const Reservoir<3> &);
} // namespace rdmood
