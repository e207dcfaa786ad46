#pragma once

#include <rdmood/residual/residuals.h>
#include <rdmood/space/prefetcher.h>
#include <rdmood/stepping/scheme_settings.h>
#include <rdmood/stepping/updated_state.h>

namespace rdmood
{
/// Solves M v = r for the Galerkin rate v = -dU/dt with lumped masses only: a predictor that is
/// exact for polynomials, then a few sweeps v = (r + (D - M) v) / |C_sigma|.
template <int dim, int degree>
class GalerkinRate
{
public:
  GalerkinRate(const Residuals<dim, degree> &residuals, MassSettings settings);

  /// Sets `result` at all points, the ghosts' too.
  void compute(const Field &state, Exchange &halo, UpdatedState<dim> &result);

  /// The last sweep's input.
  Field guess;
  /// What this rank's cells add up to in the last sweep.
  Field sum;

private:
  void assemble(const Field &state);
  void relax(double weight);
  void add_mass_defect(Index batch, Field &target) const;

  const Residuals<dim, degree> &residuals;
  const Space<dim> &space;
  MassSettings settings;
  Prefetcher<dim, degree> prefetch;
  /// Gathers the predictor and each sweep but the last. It is zero in between.
  Field work;
  Exchange interface;
};
} // namespace rdmood
