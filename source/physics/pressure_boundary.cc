#include <rdmood/physics/pressure_boundary.h>

namespace rdmood
{
template <int dim>
std::optional<Primitives<dim>> leaving_state(const Gas<dim> &gas, const Primitives<dim> &inside,
                                             const Vector<dim> &normal, const double pressure)
{
  const double speed = dot(vector_part(inside), normal);
  const auto wave = gas.wave(inside[0], inside[dim + 1], pressure);
  if (speed >= wave.speed)
    return inside;
  if (speed < wave.slowing)
    return std::nullopt;
  return primitives_of(wave.density, vector_part(inside) - wave.slowing * normal, pressure);
}

template <int dim>
Primitives<dim> entering_state(const Gas<dim> &gas, const Primitives<dim> &inside,
                               const Vector<dim> &normal, const Reservoir<dim> &reservoir)
{
  const auto drawn =
      gas.drawn_from_rest(reservoir.density, reservoir.pressure,
                          {inside[0], -dot(vector_part(inside), normal), inside[dim + 1]},
                          -dot(reservoir.direction, normal));
  return primitives_of(drawn.density, drawn.speed * reservoir.direction, drawn.pressure);
}

RDMOOD_INSTANTIATE_FUNCTION(leaving_state);
RDMOOD_INSTANTIATE_FUNCTION(entering_state);
} // namespace rdmood
