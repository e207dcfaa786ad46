#pragma once

#include <rdmood/base/detail/checks.h>
#include <rdmood/residual/residuals.h>

namespace rdmood
{
/// What a debug build asserts of every state that a residual starts from.
template <int dim, int degree>
struct Invariants
{
  /// The state is admissible, and the same on all ranks that hold a point. In each cell, every
  /// scheme sums to zero, and the fluxes among the terms to what leaves through the boundary.
  /// Otherwise it throws a RunFailure with the place, on all ranks.
  static void check(const Residuals<dim, degree> &residuals, const FieldOf<dim> &state);
};
} // namespace rdmood
