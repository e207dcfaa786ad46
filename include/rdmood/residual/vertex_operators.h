#pragma once

#include <rdmood/residual/flow_values.h>
#include <rdmood/residual/residual_settings.h>

namespace rdmood
{
/// The Galerkin scheme of degree 1 on a rank's straight cells, assembled by vertex. A vertex has
/// many cells and each cell little work, so that is much faster than a loop over cells. The results
/// are the sums of the cell kernels', up to rounding.
template <int dim>
class VertexOperators
{
public:
  VertexOperators(const Batches<dim, 1> &batches, const ResidualSettings &settings)
  {
    assemble_cells(batches.space);
    assemble_faces(batches, settings.theta_1);
  }

  /// Adds the weak residual with its jumps, and the predictor if that is given.
  void add_residual(const FieldOf<dim> &state, const FlowValues<dim> &base, FieldOf<dim> &residual,
                    FieldOf<dim> *predictor) const;

  /// Adds (D - M) v.
  void add_mass_defect(const FieldOf<dim> &rate, FieldOf<dim> &sum) const;

private:
  /// What the flux at one point adds to another's weak residual beyond its predictor. Inside the
  /// rank's cells that cancels.
  struct Inflow
  {
    Index to;
    Index from;
    Vector<dim> area;
  };

  /// A face's vertices, then the two opposite it. The slopes hold the root of its weight.
  struct Face
  {
    std::array<Index, dim + 2> points;
    std::array<double, dim + 2> slopes;
  };

  /// A face towards a ghost, of which this rank has its own cell's share only.
  struct HalfFace
  {
    Face face;
    std::array<double, dim + 2> own_slopes;
  };

  /// Sums each point's fluxes over its partners.
  template <bool is_revolved>
  void add_divergence(const FieldOf<dim> &state, const FlowValues<dim> &base,
                      FieldOf<dim> &residual, FieldOf<dim> *predictor) const;
  void assemble_cells(const Space<dim> &space);
  void assemble_faces(const Batches<dim, 1> &batches, double theta);

  std::vector<Index> starts;
  LargeVector<Index> partners;
  LargeVector<Vector<dim>> couplings;
  LargeVector<double> masses;
  /// In a revolved mesh, the part of each radial coupling that the pressure does not have.
  LargeVector<double> widenings;
  std::vector<Inflow> inflows;
  LargeVector<Face> faces;
  std::vector<HalfFace> half_faces;
};
} // namespace rdmood
