#pragma once

#include <rdmood/space/projection.h>

namespace rdmood
{
/// The integrals of density, momentum and energy over the whole mesh.
template <int dim>
State<dim> totals(const Space<dim> &space, const FieldOf<dim> &state);

/// As users expect them: with the true energy, and with no radial momentum in a revolved body.
template <int dim>
State<dim> totals_for_output(const Space<dim> &space, const Gas<dim> &gas,
                             const FieldOf<dim> &state);

/// l1 and l2 are means over the domain. All three are of the primitive variables.
template <int dim>
struct ErrorNorms
{
  Primitives<dim> l1;
  Primitives<dim> l2;
  Primitives<dim> linf;
};

template <int dim>
ErrorNorms<dim> error_norms(const Space<dim> &space, const Gas<dim> &gas, const FieldOf<dim> &state,
                            const FlowFunction<dim> &exact);

/// The same for any errors, which are a function of the primitives and the position.
template <int dim>
using PointErrors = std::function<Primitives<dim>(const Primitives<dim> &, const Position<dim> &)>;

template <int dim>
ErrorNorms<dim> norms_of(const Space<dim> &space, const Gas<dim> &gas, const FieldOf<dim> &state,
                         const PointErrors<dim> &errors);

/// The state in a cell, where the basis functions have the given values.
template <int dim, typename Basis>
State<dim> evaluate(const Space<dim> &space, const FieldOf<dim> &state, const Index cell,
                    const Basis &basis)
{
  RecordOf<dim> sum{};
  for (int i = 0; i < space.lattice.size; ++i)
    sum += basis[i] * state[space.points(cell)[i]];
  return to_vector<dim + 2>(sum);
}
} // namespace rdmood
