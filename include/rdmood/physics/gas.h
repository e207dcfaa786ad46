#pragma once

#include <rdmood/physics/stiffened_gas.h>

namespace rdmood
{
/// Density, momentum and total energy.
template <int dim, typename Number = double>
using State = Vector<dim + 2, Number>;

/// Density, velocity and pressure.
template <int dim, typename Number = double>
using Primitives = Vector<dim + 2, Number>;

/// The momentum of a State, or the velocity of Primitives.
template <int n, typename Number>
RDMOOD_INLINE Vector<n - 2, Number> vector_part(const Vector<n, Number> &values)
{
  Vector<n - 2, Number> part;
  for (int d = 0; d < n - 2; ++d)
    part[d] = values[1 + d];
  return part;
}

template <int dim>
Primitives<dim> primitives_of(const double density, const Vector<dim> &velocity,
                              const double pressure)
{
  Primitives<dim> w{{density}};
  for (int d = 0; d < dim; ++d)
    w[1 + d] = velocity[d];
  w[dim + 1] = pressure;
  return w;
}

/// A sum of Euler fluxes F(u) . n, for vectors n of any length. `Values` is a State or a record.
/// The pressure's part is added up apart, which keeps a record in its register.
template <int dim, typename Values, typename Number = double>
struct FluxSum
{
  RDMOOD_INLINE FluxSum &add(const Values &u, const Primitives<dim, Number> &w,
                             const Vector<dim, Number> &n)
  {
    const Number speed = dot(vector_part(w), n);
    carried += speed * u;
    force += w[dim + 1] * n;
    power += w[dim + 1] * speed;
    return *this;
  }

  RDMOOD_INLINE Values total() const
  {
    Values pushed{};
    for (int d = 0; d < dim; ++d)
      pushed[1 + d] = force[d];
    pushed[dim + 1] = power;
    return carried + pushed;
  }

  Values carried{};
  Vector<dim, Number> force{};
  Number power = 0.;
};

using EquationOfState = StiffenedGas;

/// The Euler equations for one material. Its templates take scalars or SIMD packs. Pressures are
/// measured from the material's least pressure, and energies likewise, except in input and output.
template <int dim>
struct Gas : EquationOfState
{
  using EquationOfState::EquationOfState;
  constexpr explicit Gas(const EquationOfState &material) : EquationOfState(material) {}

  template <typename Number>
  RDMOOD_INLINE Primitives<dim, Number> primitives(const State<dim, Number> &u) const
  {
    const Number volume = 1. / u[0];
    Primitives<dim, Number> w;
    w[0] = u[0];
    for (int d = 1; d <= dim; ++d)
      w[d] = u[d] * volume;
    w[dim + 1] = pressure<Number>(u[0], u[dim + 1] - 0.5 * dot(vector_part(u), vector_part(w)));
    return w;
  }

  template <typename Number>
  RDMOOD_INLINE State<dim, Number> state(const Primitives<dim, Number> &w) const
  {
    State<dim, Number> u;
    u[0] = w[0];
    for (int d = 1; d <= dim; ++d)
      u[d] = w[0] * w[d];
    u[dim + 1] = energy(w[0], w[dim + 1]) + 0.5 * dot(vector_part(u), vector_part(w));
    return u;
  }

  template <typename Number>
  RDMOOD_INLINE Number sound_speed(const Primitives<dim, Number> &w) const
  {
    return sound(w[0], w[dim + 1]);
  }

  /// |u| + c
  template <typename Number>
  RDMOOD_INLINE Number wave_speed(const Primitives<dim, Number> &w) const
  {
    return norm(vector_part(w)) + sound_speed(w);
  }

  /// F(u) . n, for a vector n of any length.
  template <typename Number>
  RDMOOD_INLINE static State<dim, Number>
  flux(const State<dim, Number> &u, const Primitives<dim, Number> &w, const Vector<dim, Number> &n)
  {
    return FluxSum<dim, State<dim, Number>, Number>().add(u, w, n).total();
  }

  bool is_admissible(const State<dim> &u) const { return u[0] > 0 && primitives(u)[dim + 1] > 0; }

  /// The primitives with the true pressure.
  Primitives<dim> for_output(const State<dim> &u) const
  {
    Primitives<dim> w = primitives(u);
    w[dim + 1] += least_pressure();
    return w;
  }
};
} // namespace rdmood
