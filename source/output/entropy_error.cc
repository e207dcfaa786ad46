#include <rdmood/output/entropy_error.h>
#include <rdmood/setup/flow_formulas.h>
#include <rdmood/space/integrals.h>

namespace rdmood
{
template <int dim>
Norms entropy_error(const Settings &settings, const Space<dim> &space, const Gas<dim> &gas,
                    const FieldOf<dim> &state, const double time)
{
  // The entropy is the pressure at a density of one.
  const FlowFormulas<dim> exact(settings.definitions, {{}, {}, settings.exact.entropy});
  const auto error = [&](const Primitives<dim> &w, const Position<dim> &x) {
    return Primitives<dim>{{gas.entropy(w[0], w[dim + 1]) - exact.finite_value(x, time)[dim + 1]}};
  };
  const ErrorNorms<dim> norms = norms_of<dim>(space, gas, state, error);
  return {norms.l1[0], norms.l2[0], norms.linf[0]};
}

RDMOOD_INSTANTIATE_FUNCTION(entropy_error);
} // namespace rdmood
