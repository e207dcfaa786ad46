#pragma once

#include <rdmood/residual/cell_flux.h>
#include <rdmood/residual/detail/stratification.h>
#include <rdmood/residual/net_viscosity.h>

namespace rdmood
{
/// The sub-cell Rusanov scheme, less as much of its viscosity as each wave can spare without a new
/// extremum: monolithic convex limiting in characteristic variables. It keeps control values
/// admissible for the same time steps as the parachute.
template <int dim, int degree>
struct FluxCorrection
{
  /// Released, and now CellSchemes::flux_correction.
  static void residual(const Gas<dim> &gas, const CellBatch<dim, degree> &cells,
                       const FaceBatches<dim, degree> &faces, const Local<dim, degree> &own,
                       const FieldOf<dim> &state, const FlowValues<dim> &base,
                       Local<dim, degree> &result);

  /// Adds its distribution of the divergence, for the flux of the control values. `own` is `state`
  /// in the cells, with the layers filled, and `base` describes that state.
  static void add_pairs(const Gas<dim> &gas, const CellBatch<dim, degree> &cells,
                        const FaceBatches<dim, degree> &faces, const Local<dim, degree> &own,
                        const FieldOf<dim> &state, const FlowValues<dim> &base,
                        const CellFlux<dim, degree> &flux, const PointWeights<dim, degree> &weights,
                        Local<dim, degree> &result, const Stratification<dim> &layers = {});
};
} // namespace rdmood
