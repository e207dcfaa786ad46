#pragma once

#include <rdmood/space/owned_points.h>
#include <rdmood/steady/detail/block_factors.h>
#include <rdmood/steady/scaling.h>
#include <rdmood/steady/steady_residual.h>

namespace rdmood
{
/// Roughly solves the scaled system of a pseudo-time step. Each rank has the incomplete factors of
/// its own points, and of one layer of cells around them.
template <int dim>
class Preconditioner
{
public:
  Preconditioner(const Space<dim> &space, SteadyResidual<dim> &equations, OwnedPointsOf<dim> &owned,
                 const Scaling<dim> &scaling);

  /// At the state that was evaluated last.
  void update(const FieldOf<dim> &state, double cfl);

  /// Replaces a right-hand side at the owned points by the solution.
  void apply(FieldOf<dim> &field);

private:
  void assemble(const FieldOf<dim> &state, double cfl);
  void complete_shared_rows();

  const Space<dim> &space;
  SteadyResidual<dim> &equations;
  OwnedPointsOf<dim> &owned;
  const Scaling<dim> &scaling;
  BlockFactors<dim> factors;
  /// When the points were last put in order.
  double order_cfl = 0;
};
} // namespace rdmood
