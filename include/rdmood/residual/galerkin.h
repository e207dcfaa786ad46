#pragma once

#include <rdmood/residual/cell_flux.h>

namespace rdmood
{
/// The Galerkin scheme. A rate is v = -dU/dt.
template <int dim, int degree>
struct Galerkin
{
  using Values = Local<dim, degree>;

  /// The integral of phi div F_h.
  static void distribute(const CellFlux<dim, degree> &flux, Values &residual);

  /// D times the rate that the cell would have on its own: D M^-1 times the above.
  static void predict(const CellFlux<dim, degree> &flux, Values &residual);

  /// (D - M) v: what lumping the mass leaves out. Both arrays may be the same.
  static void mass_defect(const CellBatch<dim, degree> &cells, const Values &rate, Values &defect);

  /// The same for one batch of the mesh, from field to field.
  static void add_mass_defect(const Batches<dim, degree> &batches, Index batch, LaneMask mask,
                              const FieldOf<dim> &rate, FieldOf<dim> &sum);
};
} // namespace rdmood
