#include <rdmood/residual/flux_correction.h>
#include <rdmood/residual/revolved_schemes.h>

namespace rdmood
{
template <int dim, int degree>
std::unique_ptr<const CellSchemes<dim, degree>>
CellSchemes<dim, degree>::create(const Batches<dim, degree> &batches, const Gas<dim> &gas,
                                 const ResidualSettings &settings)
{
  if constexpr (dim < 3)
    if (batches.space.mesh.is_revolved())
      return std::make_unique<RevolvedSchemes<dim, degree>>(batches, gas, settings);
  return std::make_unique<CellSchemes>(batches, gas, settings);
}

template <int dim, int degree>
void CellSchemes<dim, degree>::flux_correction(const Cells &cells,
                                               const FaceBatches<dim, degree> &faces,
                                               const Values &own, const FieldOf<dim> &state,
                                               const FlowValues<dim> &base, Values &residual,
                                               const Stratification<dim> &layers) const
{
  Flux flux;
  set_convex_flux(cells, own, flux);
  residual = {};
  add_inflow(cells, flux, residual);
  const Values filled = layers.filled(cells, own);
  add_widening(cells, filled, flux, base, residual);
  add_hoop_viscosity(cells, own, base, true, residual);
  FluxCorrection<dim, degree>::add_pairs(gas, cells, faces, filled, state, base, flux,
                                         point_weights(cells), residual, layers);
}

RDMOOD_INSTANTIATE_ALL(CellSchemes);
} // namespace rdmood
