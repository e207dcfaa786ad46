#pragma once

#include <rdmood/physics/gas.h>

namespace rdmood
{
/// Gas at rest beyond a boundary.
template <int dim>
struct Reservoir
{
  double density;
  double pressure;

  /// The unit vector along which it flows in.
  Vector<dim> direction;
};

/// The state on a boundary with this outer unit normal, between the gas inside and a reservoir.
/// Gas that leaves has the reservoir's pressure, unless it is so fast that the shock to that
/// pressure is swept out. Gas that enters has expanded from it, to the speed of sound at most.
template <int dim>
Primitives<dim> state_before(const Reservoir<dim> &reservoir, const Gas<dim> &gas,
                             const Primitives<dim> &inside, const Vector<dim> &normal);
} // namespace rdmood
