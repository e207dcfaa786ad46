#pragma once

#include <rdmood/residual/cell_schemes.h>

namespace rdmood
{
/// The schemes on cells that are turned round an axis or a point. Each integral has the weight
/// w = girth^power, and the divergence gains (F - p I) . grad w / w.
template <int dim, int degree>
class RevolvedSchemes : public CellSchemes<dim, degree>
{
public:
  using Plane = CellSchemes<dim, degree>;
  using typename Plane::Cells;
  using typename Plane::Flux;
  using typename Plane::Values;

  RevolvedSchemes(const Batches<dim, degree> &batches, const Gas<dim> &gas,
                  const ResidualSettings &settings);

  void set_flux(const Cells &cells, const Values &own, Flux &flux) const override;
  void set_convex_flux(const Cells &cells, const Values &own, Flux &flux) const override;
  void galerkin(const Cells &cells, const Flux &flux, Values &residual) const override;
  void predict(Index batch, const Flux &flux, Values &residual) const override;
  void mass_defect(const Cells &cells, const Values &rate, Values &defect) const override;
  void add_mass_defect(Index batch, LaneMask mask, const FieldOf<dim> &rate,
                       FieldOf<dim> &sum) const override;
  void add_inflow(const Cells &cells, const Flux &flux, Values &residual) const override;
  void rusanov(const Cells &cells, const Values &own, const Flux &flux, const FlowValues<dim> &base,
               Values &residual) const override;
  PointWeights<dim, degree> point_weights(const Cells &cells) const override;

private:
  using Tables = bernstein::Tables<dim, degree>;
  static constexpr int size = Tables::size;
  /// From the control values of a polynomial to those of its projection over the girth.
  using Division = std::array<std::array<Pack, size>, size>;

  RDMOOD_INLINE SimplexWeight<dim, Pack> weight_of(const Cells &cells) const
  {
    return {dim == 1 ? power : 1, cells.girths};
  }

  void add_widening(const Cells &cells, const Values &own, const Flux &flux,
                    const FlowValues<dim> &base, Values &residual) const override;
  void add_hoop_viscosity(const Cells &cells, const Values &own, const FlowValues<dim> &base,
                          bool only_at_jumps, Values &residual) const override;
  /// `pushes` are the control values of the radial momentum's flux without the pressure.
  void set_widening(const Cells &cells, const std::array<Vector<1, Pack>, size> &pushes,
                    Flux &flux) const;
  /// The integral of w phi (div F_h + the widening's share).
  template <bool with_widening>
  void test(const Cells &cells, const Flux &flux, Values &residual) const;
  Pack longest_equal_coupling(const Cells &cells) const;
  Division exact_division(const Cells &cells, const Pack::mask_type &is_near) const;
  /// At a Lagrange point.
  static Pack girth_at(const Cells &cells, int point);

  int power;
  double girth_slope;
  /// Near the axis, no interpolation comes close to a division by the girth.
  std::vector<Division> divisions;
  std::vector<Index> division_of_batch;
};
} // namespace rdmood
