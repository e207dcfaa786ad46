#pragma once

#include <rdmood/residual/cell_flux.h>
#include <rdmood/residual/flow_values.h>
#include <rdmood/residual/residual_settings.h>

namespace rdmood
{
/// The first-order scheme.
template <int dim, int degree>
class Rusanov
{
public:
  using Values = Local<dim, degree>;

  Rusanov(const Gas<dim> &gas, const RusanovForm form) : gas(gas), form(form) {}

  /// Distributes the divergence and adds the viscosity, with the wave speeds of `base`.
  void distribute(const CellBatch<dim, degree> &cells, const Values &state,
                  const CellFlux<dim, degree> &flux, const FlowValues<dim> &base,
                  Values &residual) const;

  /// Released, and now CellSchemes::parachute.
  void parachute(const CellBatch<dim, degree> &cells, const Values &state,
                 const FlowValues<dim> &base, Values &residual) const;

private:
  Gas<dim> gas;
  RusanovForm form;
};
} // namespace rdmood
