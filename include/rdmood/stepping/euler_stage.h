#pragma once

#include <rdmood/mood/cascade.h>
#include <rdmood/stepping/detail/step_candidate.h>
#include <rdmood/stepping/galerkin_rate.h>

namespace rdmood
{
/// A forward Euler step with the cascade. The last sweep's input stays fixed, so demoting a cell
/// replaces that cell's contribution and nothing else.
template <int dim, int degree>
class EulerStage : private StepCandidate<dim>
{
public:
  EulerStage(Residuals<dim, degree> &residuals, Cascade<dim> &cascade, const MassSettings &mass);

  /// `to` may be `from`. It is left alone if the cascade fails.
  bool advance(const FieldOf<dim> &from, double time, double dt, FieldOf<dim> &to);

  /// Gives back the memory of its fields until the next stage.
  void discard_fields()
  {
    rate.discard_fields();
    for (FieldOf<dim> *field :
         {&result.state, &result.primitives, &residuals.base.primitives, &convex_sum})
      discard(*field);
  }

private:
  using Values = Local<dim, degree>;

  using StepCandidate<dim>::result;
  using StepCandidate<dim>::start;

  void assemble() override;
  void reassemble(const Demotions &demotions, IndexSet &changed) override;
  bool changes_locally() const override { return true; }

  void replace(const std::vector<Index> &cells, Level from, Level to);
  /// Takes the cells out of the high-order sum, or else from Galerkin to PSI.
  void change_high_order(const std::vector<Index> &cells, Level from, bool is_removed);
  void forget_convex_cells();
  /// Updates the candidate where contributions were replaced, on any rank.
  void refresh();

  Residuals<dim, degree> &residuals;
  Cascade<dim> &cascade;
  const Space<dim> &space;
  GalerkinRate<dim, degree> rate;
  ExchangeOf<dim> halo;

  /// The convex levels add up apart from the rest. Where they are all that is left, the rest is
  /// set to exactly zero: what rounding leaves of it could outweigh a tiny pressure.
  FieldOf<dim> convex_sum;
  std::vector<Index> convex_cells;
  std::vector<Index> n_other_cells;

  IndexSet touched_points;
  IndexSet touched_vertices;
  /// Tells other ranks of those vertices. Their values cannot: rounding may hide a change.
  Exchange news;
  /// The vertex at each control point, if any.
  std::vector<Index> vertex_at;
};
} // namespace rdmood
