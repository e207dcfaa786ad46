#pragma once

#include <rdmood/residual/residuals.h>
#include <rdmood/residual/vertex_operators.h>
#include <rdmood/space/prefetcher.h>
#include <rdmood/stepping/scheme_settings.h>
#include <rdmood/stepping/updated_state.h>

#include <optional>

namespace rdmood
{
/// Solves M v = r for the Galerkin rate v = -dU/dt with lumped masses only: a predictor that is
/// exact for polynomials, then a few sweeps v = (r + (D - M) v) / |C_sigma|.
template <int dim, int degree>
class GalerkinRate
{
public:
  GalerkinRate(const Residuals<dim, degree> &residuals, MassSettings settings)
      : guess(residuals.space.make_field()), sum(guess), residuals(residuals),
        space(residuals.space), settings(std::move(settings)), prefetch(residuals.batches),
        work(guess), interface(space.interface_plan, space.communicator)
  {
    if constexpr (degree == 1)
      if (residuals.settings.flux_points == FluxPoints::lagrange)
        vertices.emplace(residuals.batches, residuals.settings);
  }

  /// Sets `result` at all points, the ghosts' too.
  void compute(const FieldOf<dim> &state, ExchangeOf<dim> &halo, UpdatedState<dim> &result);

  /// Gives back the memory of its fields until the next call.
  void discard_fields()
  {
    for (FieldOf<dim> *field : {&guess, &sum, &work})
      discard(*field);
  }

  /// The last sweep's input.
  FieldOf<dim> guess;
  /// What this rank's cells add up to in the last sweep.
  FieldOf<dim> sum;

private:
  void assemble(const FieldOf<dim> &state);
  void relax(double weight);

  /// Adds (D - M) times the guess to `target`, with send() and complete() as in Batches::for_each.
  /// They will need the arrays.
  template <typename Send, typename Complete, typename... Arrays>
  void sweep(FieldOf<dim> &target, const Send &send, const Complete &complete,
             const Arrays &...arrays);

  /// The calls of Batches::for_each, after the vertex operators have done the work.
  template <typename Send, typename Complete>
  void complete_all(const Send &send, const Complete &complete) const
  {
    send();
    complete(space.by_last_cell.data(), space.by_last_cell.data() + space.n_complete.back());
  }

  const Residuals<dim, degree> &residuals;
  const Space<dim> &space;
  MassSettings settings;
  Prefetcher<dim, degree> prefetch;
  /// Gathers the predictor and each sweep but the last. It is zero in between.
  FieldOf<dim> work;
  ExchangeOf<dim> interface;

  /// In place of the cell kernels, at degree 1.
  std::optional<VertexOperators<dim>> vertices;
};
} // namespace rdmood
