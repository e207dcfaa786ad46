#pragma once

#include <rdmood/residual/detail/stratification.h>
#include <rdmood/residual/galerkin.h>
#include <rdmood/residual/net_viscosity.h>
#include <rdmood/residual/rusanov.h>

#include <memory>

namespace rdmood
{
/// Every integral over a straight cell that the levels are made of. These are the plane ones; a
/// symmetry overrides them, so that no kernel has to ask for it.
template <int dim, int degree>
class CellSchemes
{
public:
  using Cells = CellBatch<dim, degree>;
  using Flux = CellFlux<dim, degree>;
  using Values = Local<dim, degree>;

  /// For the mesh's symmetry. Keeps a reference to the batches.
  static std::unique_ptr<const CellSchemes> create(const Batches<dim, degree> &batches,
                                                   const Gas<dim> &gas,
                                                   const ResidualSettings &settings);
  CellSchemes(const Batches<dim, degree> &batches, const Gas<dim> &gas,
              const ResidualSettings &settings)
      : batches(batches), gas(gas), settings(settings)
  {
  }
  virtual ~CellSchemes() = default;

  /// The flux of the high-order schemes, and that of the convex ones.
  virtual void set_flux(const Cells &cells, const Values &own, Flux &flux) const
  {
    if (settings.flux_points == FluxPoints::lagrange)
      flux.interpolate(gas, cells, own);
    else
      flux.project(gas, cells, own, rule);
  }
  virtual void set_convex_flux(const Cells &cells, const Values &own, Flux &flux) const
  {
    flux.from_control_values(gas, cells, own);
  }

  /// As in Galerkin, CellFlux and Rusanov.
  virtual void galerkin(const Cells &, const Flux &flux, Values &residual) const
  {
    Galerkin<dim, degree>::distribute(flux, residual);
  }
  virtual void predict(Index /*batch*/, const Flux &flux, Values &residual) const
  {
    Galerkin<dim, degree>::predict(flux, residual);
  }
  virtual void mass_defect(const Cells &cells, const Values &rate, Values &defect) const
  {
    Galerkin<dim, degree>::mass_defect(cells, rate, defect);
  }
  virtual void add_mass_defect(const Index batch, const LaneMask mask, const FieldOf<dim> &rate,
                               FieldOf<dim> &sum) const
  {
    Galerkin<dim, degree>::add_mass_defect(batches, batch, mask, rate, sum);
  }
  virtual void add_inflow(const Cells &, const Flux &flux, Values &residual) const
  {
    flux.add_inflow(residual);
  }
  virtual void rusanov(const Cells &cells, const Values &own, const Flux &flux,
                       const FlowValues<dim> &base, Values &residual) const
  {
    Rusanov<dim, degree>(gas, settings.rusanov).distribute(cells, own, flux, base, residual);
  }

  /// The lumped measures, over those of the plane cell.
  virtual PointWeights<dim, degree> point_weights(const Cells &) const
  {
    return unit_weights<dim, degree>();
  }

  /// The weak residuals of the convex levels. `base` describes `state`.
  void parachute(const Cells &cells, const Values &own, const FlowValues<dim> &base,
                 Values &residual, const Stratification<dim> &layers = {}) const
  {
    Flux flux;
    set_convex_flux(cells, own, flux);
    rusanov(cells, layers.filled(cells, own), flux, base, residual);
    add_inflow(cells, flux, residual);
    add_hoop_viscosity(cells, own, base, false, residual);
  }
  /// The sub-cell parachute without the viscosity of its pairs.
  void lumped(const Cells &cells, const Values &own, const FlowValues<dim> &base,
              Values &residual) const
  {
    Flux flux;
    set_convex_flux(cells, own, flux);
    set_product<bernstein::Tables<dim, degree>::lumped_test>(flux.divergence, residual);
    const PointWeights<dim, degree> weights = point_weights(cells);
    for (std::size_t i = 0; i < residual.size(); ++i)
      residual[i] = weights[i] * residual[i];
    add_widening(cells, own, flux, base, residual);
    add_inflow(cells, flux, residual);
  }
  void flux_correction(const Cells &cells, const FaceBatches<dim, degree> &faces, const Values &own,
                       const FieldOf<dim> &state, const FlowValues<dim> &base, Values &residual,
                       const Stratification<dim> &layers = {}) const;

protected:
  /// The part of the divergence that pairs of control points cannot carry.
  virtual void add_widening(const Cells &, const Values &, const Flux &, const FlowValues<dim> &,
                            Values &) const
  {
  }

  /// What a convex level's viscosity lacks in the radial momentum. Flux correction keeps that
  /// viscosity only at a pressure jump.
  virtual void add_hoop_viscosity(const Cells &, const Values &, const FlowValues<dim> &,
                                  bool /*only_at_jumps*/, Values &) const
  {
  }

  const Batches<dim, degree> &batches;
  Gas<dim> gas;
  ResidualSettings settings;

private:
  std::vector<QuadraturePoint> rule = flux_rule<dim>(degree);
};
} // namespace rdmood
