#pragma once

#include <rdmood/residual/boundary.h>
#include <rdmood/residual/cell_schemes.h>
#include <rdmood/residual/curved_cells.h>
#include <rdmood/residual/curved_jumps.h>
#include <rdmood/residual/galerkin.h>
#include <rdmood/residual/jump.h>
#include <rdmood/residual/psi.h>
#include <rdmood/residual/rusanov.h>
#include <rdmood/residual/sources.h>

namespace rdmood
{
/// The schemes of all levels on one mesh, as both steppers use them.
template <int dim, int degree>
class Residuals
{
public:
  using Values = Local<dim, degree>;

  Residuals(const Space<dim> &space, const Gas<dim> &gas, const ResidualSettings &settings,
            BoundaryFaces<dim> &boundary_faces, std::shared_ptr<Sources<dim>> sources = nullptr);

  /// Sets the accepted state that a step or stage starts from.
  void set_base(const FieldOf<dim> &state) { base.update(gas, state); }

  /// Of the boundary conditions and the sources.
  void set_time(const double time)
  {
    boundary_faces.set_time(time);
    sources->set_time(time);
  }

  /// The flux of the high-order schemes.
  void set_flux(const CellBatch<dim, degree> &cells, const Values &own,
                CellFlux<dim, degree> &flux) const;

  /// The weak Galerkin residual of some cells with their share of the jumps, and their flux.
  void galerkin(const CellBatch<dim, degree> &cells, const FaceBatches<dim, degree> &faces,
                const Values &own, const FieldOf<dim> &state, CellFlux<dim, degree> &flux,
                Values &residual) const;

  /// Turns the rate -dU/dt of some cells, integrated over a share of the step, into what Psi::limit
  /// needs: that of the flux alone, times the points' weights.
  void prepare_for_psi(const LaneIndices &chosen, const CellBatch<dim, degree> &cells,
                       const FieldOf<dim> &state, double step_share, Values &rate) const;

  /// Adds factor times the residuals of some cells on a convex level, with boundary faces and
  /// sources. `state` is the base state.
  void add_convex(const std::vector<Index> &cells, Level level, const FieldOf<dim> &state,
                  double factor, FieldOf<dim> &sum);

  /// Adds factor times what the high-order kernels leave out for some cells: the flux through
  /// their boundary faces, all that their curves change, and the sources.
  void add_boundary(const std::vector<Index> &cells, const FieldOf<dim> &state, double factor,
                    FieldOf<dim> &sum);

  /// The numbers of some cells' boundary faces, until the next call.
  const std::vector<Index> &faces_of(const std::vector<Index> &cells);

  const Space<dim> &space;
  const Gas<dim> gas;
  const ResidualSettings settings;
  const Batches<dim, degree> batches;
  const std::unique_ptr<const CellSchemes<dim, degree>> schemes;
  const std::shared_ptr<Sources<dim>> sources;
  BoundaryFaces<dim> &boundary_faces;
  const Boundary<dim, degree> boundary;
  const Jump<dim, degree> jump;
  /// For plane cells only.
  const Rusanov<dim, degree> rusanov;
  const CurvedCells<dim, degree> curved;
  const CurvedJumps<dim, degree> curved_jumps;
  FlowValues<dim> base;

private:
  std::vector<Index> face_list;
};
} // namespace rdmood
