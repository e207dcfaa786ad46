#pragma once

#include <rdmood/residual/detail/stratification.h>
#include <rdmood/residual/detail/term_list.h>
#include <rdmood/residual/source_terms.h>

namespace rdmood
{
template <int dim, int degree>
class Residuals;

/// Keeps an atmosphere exactly at rest. It takes away what each level makes of it, which is all
/// truncation error, and tells the viscosities what to leave alone.
template <int dim>
class Balance : public ResidualTerm<dim>
{
public:
  using typename ResidualTerm<dim>::Cells;
  using typename ResidualTerm<dim>::CellValues;
  using typename ResidualTerm<dim>::Face;

  /// On all ranks. The sources must have an atmosphere.
  template <int degree>
  explicit Balance(const Residuals<dim, degree> &residuals);

  /// A predictor comes only with all cells.
  void add_high_order(const Cells &cells, const FieldOf<dim> &state, double factor,
                      FieldOf<dim> &residual, FieldOf<dim> *predictor) const override;

  void add_convex(const Cells &cells, const FieldOf<dim> &state, const double factor,
                  FieldOf<dim> &residual) const override
  {
    subtract(&Errors::parachute, cells, state, factor, residual);
  }

  /// What the middle level needs besides one of those.
  void add_limited(const Cells &cells, const FieldOf<dim> &state, const double factor,
                   FieldOf<dim> &residual) const
  {
    subtract(&Errors::limiter, cells, state, factor, residual);
  }

  Stratification<dim> layers_in(const LaneIndices &cells, const FieldOf<dim> &state) const;

  void add_projection(Index cell, const FieldOf<dim> &state, CellValues &values) const override;

  State<dim> boundary_flux(const Face &face, int point, const FieldOf<dim> &state) const override;

  /// It makes momentum, as gravity does.
  bool is_source() const override { return true; }

  double stratification(const Index cell) const override { return pressure_ratios[cell]; }

private:
  /// The atmosphere's residuals at a control point of a cell.
  struct Errors
  {
    RecordOf<dim> galerkin;

    RecordOf<dim> parachute;
    RecordOf<dim> limiter;
    /// The rate that leaves PSI nothing to limit.
    RecordOf<dim> psi_rate;
  };

  template <int degree>
  void measure_kernels(const Residuals<dim, degree> &at_rest);
  void measure_terms(const TermList<dim> &terms);
  void find_interfaces();

  /// How much of the atmosphere is left at a point.
  double share_at(Index point, const FieldOf<dim> &state) const;
  double least_share(Index cell, const FieldOf<dim> &state) const;
  void subtract(RecordOf<dim> Errors::*level, const Cells &cells, const FieldOf<dim> &state,
                double factor, FieldOf<dim> &residual) const;

  const Space<dim> &space;
  Gas<dim> gas;
  FieldOf<dim> atmosphere;
  /// The run's boundaries, with the atmosphere beyond them.
  BoundaryFaces<dim> boundary;
  LargeVector<Errors> errors;
  /// Over this rank's cells at each point: Galerkin's errors, and its predictor's, which are all
  /// momentum.
  FieldOf<dim> galerkin_sums;
  FieldOf<dim> predictor_sums;
  mutable std::vector<double> shares;
  std::vector<double> pressure_ratios;
  /// For each cell, as in Stratification.
  FieldOf<dim> fullest;
  /// At each point: the inverse density and pressure, and that of the jump at an interface.
  std::vector<Vector<3>> inverses;
};
} // namespace rdmood
