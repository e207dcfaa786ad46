#pragma once

#include <rdmood/steady/detail/coarse_correction.h>
#include <rdmood/steady/steady_residual.h>

#include <optional>

namespace rdmood
{
/// Roughly solves the scaled system of a pseudo-time step. Each rank has the incomplete factors of
/// its own points, and of one layer of cells around them.
///
/// It starts with the factors of a viscous matrix that couples only the points of each cell. Those
/// are quick to make, and enough while steps are short or the flow is supersonic.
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

  /// Takes how GMRES did with it, and returns whether the next update will change its kind.
  bool adapt(int iterations, double reduction);

private:
  void strengthen();
  void arrange(const FieldOf<dim> &state);
  void assemble(const FieldOf<dim> &state, double cfl);
  void complete_shared_rows();

  const Space<dim> &space;
  SteadyResidual<dim> &equations;
  OwnedPointsOf<dim> &owned;
  const Scaling<dim> &scaling;

  /// As in SteadyResidual::linearise_fully.
  double fade = 1;
  bool is_strong = false;
  std::optional<BlockFactors<dim>> factors;
  std::optional<CoarseCorrection<dim>> coarse;
  /// Of the factors' order.
  Vector<dim> direction{};
};
} // namespace rdmood
