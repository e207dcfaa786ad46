#pragma once

#include <rdmood/physics/gas.h>

namespace rdmood
{
/// The flux into a wall with outer unit normal n. Only momentum crosses it, and it never pulls.
template <int dim, typename Number>
RDMOOD_INLINE State<dim, Number> wall_flux(const Gas<dim> &gas, const State<dim, Number> &inside,
                                           const Vector<dim, Number> &n,
                                           const Number &sound_share = Number(1.))
{
  const auto w = gas.primitives(inside);
  const Number speed = dot(vector_part(w), n);
  const Number impedance = sound_share * w[0] * gas.sound_speed(w);
  const Number zero(0.);
  // Gas that arrives meets its mirror image in Rusanov's flux. For gas that leaves, an eighth
  // power stands in for the exact rarefaction's, which is a seventh in air.
  Number left = larger(zero, 1. + impedance * smaller(speed, zero) / (8. * w[dim + 1]));
  for (int squaring = 0; squaring < 3; ++squaring)
    left *= left;
  const Number impact = larger(speed, zero);
  const Number pressure = left * w[dim + 1] + impact * (impedance + 2. * w[0] * impact);

  State<dim, Number> f{};
  for (int d = 0; d < dim; ++d)
    f[1 + d] = pressure * n[d];
  return f;
}

/// The HLLC flux along the unit vector n, which points from `left` to `right`. Davis's wave speeds
/// are cheaper, and do as well between like states.
template <int dim, typename Number>
RDMOOD_INLINE State<dim, Number>
upwind_flux(const Gas<dim> &gas, const State<dim, Number> &left, const State<dim, Number> &right,
            const Vector<dim, Number> &n, const bool takes_davis_speeds = false)
{
  constexpr int last = dim + 1;
  const auto w_left = gas.primitives(left);
  const auto w_right = gas.primitives(right);
  const Number u_left = dot(vector_part(w_left), n);
  const Number u_right = dot(vector_part(w_right), n);
  const Number c_left = gas.sound_speed(w_left);
  const Number c_right = gas.sound_speed(w_right);

  // Einfeldt's speeds. They are exact for a shock, so one that is swept away lets nothing through.
  const Number share = 1. / (1. + sqrt(right[0] / left[0]));
  const Number rise = u_right - u_left;
  const Number u_mean = u_right - share * rise;
  const Number c_mean =
      sqrt(share * c_left * c_left + (1. - share) * c_right * c_right +
           0.5 * gas.grueneisen(w_left[0], w_left[last]) * share * (1. - share) * rise * rise);
  const Number slowest =
      smaller(u_left - c_left, takes_davis_speeds ? u_right - c_right : u_mean - c_mean);
  const Number fastest =
      larger(takes_davis_speeds ? u_left + c_left : u_mean + c_mean, u_right + c_right);
  const Number swept_left = left[0] * (slowest - u_left);
  const Number swept_right = right[0] * (fastest - u_right);
  const Number contact =
      (w_right[last] - w_left[last] + swept_left * u_left - swept_right * u_right) /
      (swept_left - swept_right);

  const auto from_left = contact >= 0.;
  const State<dim, Number> u = select(from_left, left, right);
  const Primitives<dim, Number> w = select(from_left, w_left, w_right);
  const Number speed = select(from_left, u_left, u_right);
  const Number wave = select(from_left, slowest, fastest);
  const Number swept = select(from_left, swept_left, swept_right);

  // The jump across the outer wave, which counts only if that wave runs against the contact.
  const Number strength = (contact - speed) / (wave - contact);
  State<dim, Number> jump = strength * u;
  for (int d = 0; d < dim; ++d)
    jump[1 + d] += strength * swept * n[d];
  jump[last] += strength * (w[last] + swept * contact);

  const Number zero(0.);
  return gas.flux(u, w, n) + select(from_left, smaller(wave, zero), larger(wave, zero)) * jump;
}
} // namespace rdmood
