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
  const std::vector<QuadraturePoint> rule = sampling_rule<dim>(space.lattice.degree);
  Norms norms{};
  double domain = 0;
  space.communicator.together(
      [&]
      {
        for (Index cell = 0; cell < space.mesh.n_owned; ++cell)
        {
          const CellMap<dim> map = space.mesh.map(cell);
          for (const QuadraturePoint &point : rule)
          {
            const double weight = point.weight * map.geometry(point.coordinates).measure;
            const Primitives<dim> w = gas.primitives(evaluate(space, state, cell, point.basis));
            const double error =
                std::abs(w[dim + 1] / std::pow(w[0], gas.gamma) -
                         exact.finite_value(map.position(point.coordinates), time)[dim + 1]);
            norms = {norms.l1 + weight * error, norms.l2 + weight * error * error,
                     std::max(norms.linf, error)};
            domain += weight;
          }
        }
      });
  const Communicator &all = space.communicator;
  domain = all.sum(domain);
  return {all.sum(norms.l1) / domain, std::sqrt(all.sum(norms.l2) / domain), all.max(norms.linf)};
}

template Norms entropy_error(const Settings &, const Space<1> &, const Gas<1> &, const FieldOf<1> &,
                             double);
template Norms entropy_error(const Settings &, const Space<2> &, const Gas<2> &, const FieldOf<2> &,
                             double);
template Norms entropy_error(const Settings &, const Space<3> &, const Gas<3> &, const FieldOf<3> &,
                             double);
} // namespace rdmood
