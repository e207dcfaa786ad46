#pragma once

#include <rdmood/physics/gas.h>

namespace rdmood
{
/// The exact solution of the 1D Riemann problem, a vacuum between the waves included.
class RiemannProblem
{
public:
  RiemannProblem(const EquationOfState &material, const Primitives<1> &left,
                 const Primitives<1> &right);

  /// Zero if a vacuum opens.
  double star_pressure() const { return pressure; }
  double star_velocity() const { return 0.5 * (left_tail + right_tail); }

  /// The state on the ray x / t = speed.
  Primitives<1> at(double speed) const;

private:
  /// How much the wave that brings `side` to pressure p slows the flow towards the contact.
  double velocity_drop(const Primitives<1> &side, const double p) const
  {
    return gas.wave(side[0], side[2], p).slowing;
  }
  /// The solution left of the contact; the right half is its mirror image.
  Primitives<1> left_half(const Primitives<1> &side, double contact, double speed) const;

  Gas<1> gas;
  Primitives<1> left;
  Primitives<1> right;
  double pressure = 0;
  /// The velocities on both sides of the contact. They differ only across a vacuum.
  double left_tail;
  double right_tail;
};
} // namespace rdmood
