#pragma once

#include <rdmood/residual/flow_values.h>
#include <rdmood/residual/residual_settings.h>

namespace rdmood
{
/// Penalises jumps in the first and second normal derivative across interior faces. Each cell
/// computes its own share, which sums to zero over the cell.
template <int dim, int degree>
class Jump
{
public:
  explicit Jump(const ResidualSettings &settings) : settings(settings) {}

  /// `own` is `state` in the cells. The wave speeds come from `base`.
  void add(const CellBatch<dim, degree> &cells, const FaceBatches<dim, degree> &faces,
           const Local<dim, degree> &own, const FieldOf<dim> &state, const FlowValues<dim> &base,
           Local<dim, degree> &residual) const;

private:
  ResidualSettings settings;
};
} // namespace rdmood
