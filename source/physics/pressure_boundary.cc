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

} // namespace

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
