#pragma once

#include <rdmood/base/detail/enclosure.h>
#include <rdmood/residual/detail/residual_term.h>
#include <rdmood/space/projection.h>

#include <functional>
#include <string>

namespace rdmood
{
/// What acts on the gas inside the mesh.
template <int dim>
struct SourceTerms
{
  struct Term
  {
    /// Empty if there is none. It throws an InputError if the value is not finite.
    std::function<State<dim>(const Position<dim> &, double time)> value = nullptr;
    bool depends_on_time = false;
    bool is_constant = false;
    /// With it, nothing short or narrow is missed.
    Encloser enclose = nullptr;
    /// Whether each slot is a function of the position times one of the time.
    bool is_product = false;
  };

  enum Kind
  {
    of_gravity,
    of_mass,
    of_momentum,
    of_energy,
    n_kinds
  };

  bool empty() const { return !gravity.value && !rates.value && others.empty(); }

  /// An acceleration, in the momentum's slots.
  Term gravity;
  /// Of mass, momentum and energy, for a unit volume.
  Term rates;
  /// For messages.
  std::array<std::string, n_kinds> names{"gravity", "the mass source", "the momentum source",
                                         "the energy source"};
  /// Any further terms of the equations.
  std::vector<TermMaker<dim>> others = {};

  /// A state at rest that this gravity holds, and that every level then keeps exactly.
  struct Atmosphere
  {
    FlowFunction<dim> flow = nullptr;
    Encloser enclose = nullptr;
    JumpProjection jumps = JumpProjection::lumped;
  };

  Atmosphere atmosphere = {};
};
} // namespace rdmood
