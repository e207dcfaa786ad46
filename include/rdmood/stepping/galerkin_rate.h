#pragma once

#include <rdmood/residual/residuals.h>
#include <rdmood/stepping/scheme_settings.h>

namespace rdmood
{
/// Solves M v = r for the Galerkin rate v = -dU/dt with lumped masses only: a predictor that is
/// exact for polynomials, then a few sweeps v = (r + (D - M) v) / |C_sigma|.
template <int dim, int degree>
class GalerkinRate
{
public:
  GalerkinRate(const Residuals<dim, degree> &residuals, MassSettings settings);

  /// Stops short of the last sweep's division, and leaves `halo` started with this rank's `sum`.
  void compute(const Field &state, Exchange &halo);

  /// The last sweep's input.
  Field guess;
  /// What this rank's cells add up to in the last sweep.
  Field sum;

private:
  void assemble(const Field &state);
  void sweep(Field &target, Exchange &exchange);

  const Residuals<dim, degree> &residuals;
  const Space<dim> &space;
  MassSettings settings;
  Field work;
  Exchange interface;
};
} // namespace rdmood
