#pragma once

#include <rdmood/stepping/detail/flow_view.h>

namespace rdmood
{
/// The size of the net flow through all boundaries, less the sources, over all that enters or
/// leaves. Zero where nothing does.
struct Imbalance
{
  double mass;
  double energy;
};

/// On all ranks, from the very terms that the solver sums.
template <int dim>
Imbalance imbalance(const FlowView<dim> &view);
} // namespace rdmood
