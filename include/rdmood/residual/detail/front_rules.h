#pragma once

#include <rdmood/physics/gas.h>

/// How much viscosity a front keeps, for scalars or packs. Each rule is a ramp and not a switch, so
/// that a small change of the flow has a small effect. doc/accuracy.md has what each gains.
namespace rdmood::front_rules
{
/// Keeps 0 / 0 away.
inline constexpr double tiny = 1e-300;

template <typename Number>
RDMOOD_INLINE Number ramp(const Number &value, const double most = 1)
{
  return smaller(larger(value, Number(0.)), Number(most));
}

/// Flow through a face below this Mach number is no sign of a compression.
inline constexpr double least_mach = 5e-5;

/// One where a tenth of all flow through a cell's faces stays in it; zero where the gas spreads.
template <typename Number>
RDMOOD_INLINE Number compression(const Number &net_inflow, const Number &all_flow)
{
  return ramp<Number>(10. * net_inflow / all_flow);
}

/// The gas ahead of a front or behind it, with its speed along the normal.
template <typename Number>
struct Side
{
  Number density;
  Number speed;
  Number pressure;
};

/// The speed of the jump that conserves the mass.
template <typename Number>
RDMOOD_INLINE Number shock_speed(const Side<Number> &ahead, const Side<Number> &behind)
{
  return (behind.density * behind.speed - ahead.density * ahead.speed) /
         (behind.density - ahead.density + tiny);
}

/// One for a shock that nearly stands; zero for a fast one, and for a jump that is no shock.
template <typename Number>
RDMOOD_INLINE Number slowness(const Side<Number> &ahead, const Side<Number> &behind,
                              const Number &sound)
{
  // Of |u| + c. A faster shock sheds waves that are short enough for the jump terms to damp.
  constexpr double fast = 0.5;
  // Of the pressure's jump. A standing shock has none in its momentum flux, and a burst disc all.
  constexpr double unbalanced = 0.8;
  const Number pace = abs(shock_speed(ahead, behind)) / (abs(behind.speed) + sound);
  const Number imbalance = abs(1. + (behind.density * behind.speed * behind.speed -
                                     ahead.density * ahead.speed * ahead.speed) /
                                        (behind.pressure - ahead.pressure + tiny));
  return ramp<Number>(2. - 2 / fast * pace) * ramp<Number>(2. - 2 / unbalanced * imbalance);
}

/// The share of the viscosity that a slow shock keeps: more, the more it slows the gas.
template <int degree, typename Number>
RDMOOD_INLINE Number kept_share(const Side<Number> &ahead, const Side<Number> &behind,
                                const Number &sound)
{
  // More than this calms the ringing no further.
  constexpr double most = std::array{0.36, 0.57, 0.55}[degree - 1];
  // A weak shock hardly rings. This reaches the most at about Mach 1.1.
  constexpr double per_mach = 2.5;
  const Number speed = shock_speed(ahead, behind);
  return ramp<Number>(per_mach * (abs(ahead.speed - speed) - abs(behind.speed - speed)) / sound,
                      most);
}

/// The net of a tetrahedron has more viscosity, so less of it spreads a shock as far.
template <int dim>
inline constexpr double net_factor = dim == 3 ? 0.7 : 1;

/// How much more than all of its viscosity a fast shock gives up. `strength` is 1 - p_low / p_high.
template <int degree, typename Number>
RDMOOD_INLINE Number steepened_share(const Number &strength)
{
  // More than this would steepen the sound waves behind a shock too.
  constexpr double most = std::array{0.2, 0.2, 0.06}[degree - 1];
  constexpr double full_strength = 0.25;
  return most * ramp<Number>(strength / full_strength);
}

/// Without any viscosity, degree 3 has a ripple within the cell that grows until the bounds stop
/// it. So a smooth cell keeps this share of the viscosity on what is not linear in it.
template <typename Number>
RDMOOD_INLINE Number ripple_share(const Number &variation)
{
  // Advection is stable from 0.4 on.
  constexpr double most = 0.5;
  constexpr double smooth_variation = 0.1;
  return most * (1. - ramp<Number>(variation / smooth_variation));
}

/// A shock rings as it leaves a wall, and the wall doubles that. So a cell on the boundary adds
/// this share of the viscosity to its sound waves, once the shock itself is out: below a pressure
/// ratio of 2. Only intervals need it: other cells keep viscosity along the front.
template <typename Number>
RDMOOD_INLINE Number echo_share(const Number &strength)
{
  constexpr double most = 1.5;
  return most * (1. - ramp<Number>(2. * strength));
}

/// The share of a fan's density that no shift takes. At a contact, the waves of the heavy gas would
/// thin a near vacuum from stage to stage, until its speed of sound ran away. This only acts where
/// adjacent densities differ some tenfold.
template <typename Number>
RDMOOD_INLINE Number mixed_share(const Number &strength)
{
  constexpr double most = 0.2;
  return most * (1. - strength);
}

/// The share of the viscosity along a front that stays, against a carbuncle: all of it from a
/// pressure ratio of 2 on, or of 3 in the wider cells of degree 3.
template <int degree, typename Number>
RDMOOD_INLINE Number crosswind_share(const Number &strength)
{
  return ramp<Number>((degree < 3 ? 2. : 1.5) * strength);
}

/// Long edges get little of that: a slight tilt of the front would give them its whole jump.
/// `slenderness` is the edge's length over the cell's altitude on it; a regular triangle has 1.15.
template <typename Number>
RDMOOD_INLINE Number crosswind_on_edge(const Number &slenderness)
{
  constexpr double nearly_regular = 1.25;
  return ramp<Number>(nearly_regular / slenderness);
}

/// On a thin cell, most of an edge's viscosity is there for waves in another direction than the
/// front's, whose `cosine` with the edge's faces is given. Up to 48 degrees, all of it is needed.
template <typename Number>
RDMOOD_INLINE Number needed_on_edge(const Number &cosine)
{
  return ramp<Number>(1.5 * cosine);
}
} // namespace rdmood::front_rules
