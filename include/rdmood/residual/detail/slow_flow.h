#pragma once

#include <rdmood/physics/gas.h>

namespace rdmood
{
/// Splits a small change of a state into a sound wave, which has all of its change of pressure, and
/// the rest.
template <int dim, typename Number = double>
struct SoundSplit
{
  RDMOOD_INLINE SoundSplit(const Gas<dim> &gas, const Primitives<dim, Number> &w)
  {
    const Number kinetic = 0.5 * dot(vector_part(w), vector_part(w));
    const Number sound = gas.sound_speed(w);
    const Number factor = gas.grueneisen(w[0], w[dim + 1]) / (sound * sound);
    wave[0] = 1.;
    strength[0] = factor * (kinetic - gas.isobaric_energy(w[0], w[dim + 1]));
    for (int d = 1; d <= dim; ++d)
    {
      wave[d] = w[d];
      strength[d] = -factor * w[d];
    }
    wave[dim + 1] = kinetic + (gas.energy(w[0], w[dim + 1]) + w[dim + 1]) / w[0];
    strength[dim + 1] = factor;
  }

  RDMOOD_INLINE State<dim, Number> weighted(const State<dim, Number> &change,
                                            const Number &of_sound, const Number &of_rest) const
  {
    return of_rest * change + ((of_sound - of_rest) * dot(strength, change)) * wave;
  }

  State<dim, Number> wave;
  State<dim, Number> strength;
};

/// Turns what a viscosity adds with the true speed of sound into what it adds with a slow one.
template <int dim, typename Number = double>
struct SlowViscosity
{
  RDMOOD_INLINE State<dim, Number> operator()(const State<dim, Number> &change) const
  {
    return split.weighted(change, of_sound, of_rest);
  }

  SoundSplit<dim, Number> split;
  Number of_sound;
  Number of_rest;
};

/// A viscosity that goes with the speed of sound smothers a slow flow, and yet hardly damps its
/// pressure. A steady flow has no sound, so the steady mode slows that down to a few times the
/// speed of the gas. doc/steady.md has the equations.
template <int dim>
struct SlowFlow
{
  /// From this Mach number on, sound keeps its speed.
  static constexpr double fast_mach = 0.3;
  /// Below this one, rounding would hide the flow's changes of pressure.
  static constexpr double least_mach = 1e-4;

  bool is_on() const { return mach < fast_mach; }
  double least_share() const { return is_on() ? saturated(mach / fast_mach) : 1; }

  /// Of the speed of sound. It rises with the local speed, and with a pressure far from the usual.
  template <typename Number>
  RDMOOD_INLINE Number sound_share(const Primitives<dim, Number> &w) const
  {
    const Number sound = gas.sound_speed(w);
    const Number inverse = 1. / (sound * sound);
    const Number moving = inverse * dot(vector_part(w), vector_part(w));
    const Number pushing = inverse * (w[dim + 1] - pressure) / w[0];
    const Number fourth = mach * mach * mach * mach + moving * moving + pushing * pushing;
    return saturated(1 / fast_mach * sqrt(sqrt(fourth)));
  }

  template <typename Number>
  RDMOOD_INLINE SlowViscosity<dim, Number> viscosity(const Primitives<dim, Number> &w) const
  {
    const Number share = sound_share(w);
    return {{gas, w}, 1. / share, share};
  }

  Gas<dim> gas;
  /// Of the flow as a whole.
  double mach = fast_mach;
  double pressure = 0;

private:
  /// Rises with the slope one, and levels off at one with no kink.
  template <typename Number>
  RDMOOD_INLINE static Number saturated(const Number &x)
  {
    const Number bounded = smaller(x, Number(1.));
    return bounded * (1. + bounded * (1. - bounded));
  }
};
} // namespace rdmood
