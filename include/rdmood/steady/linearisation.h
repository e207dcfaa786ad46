#pragma once

#include <rdmood/steady/detail/gmres.h>
#include <rdmood/steady/detail/preconditioner.h>
#include <rdmood/steady/linear_solver.h>
#include <rdmood/steady/scaling.h>
#include <rdmood/steady/steady_residual.h>

namespace rdmood
{
/// The linear system of an implicit pseudo-time step. Its Jacobian is a difference of residuals,
/// which costs less than a product with a matrix, and includes the detector's response.
template <int dim>
class Linearisation
{
public:
  struct Iterate
  {
    FieldOf<dim> state;
    FieldOf<dim> residual;
  };

  Linearisation(const Space<dim> &space, SteadyResidual<dim> &equations, OwnedPointsOf<dim> &owned,
                const Scaling<dim> &scaling);

  /// Sets `update` at the owned points. `around` must be the last state that was evaluated.
  LinearSolver::Outcome solve(const Iterate &around, double cfl);

  /// The preconditioner is kept until the state has moved far, in scaled variables.
  void note_move(const double distance) { drift += distance; }
  void expire() { factor_cfl = 0; }

  FieldOf<dim> update;

private:
  bool is_stale(double cfl) const;
  /// Sets `update` to the preconditioned vector, still scaled.
  void precondition(const float *vector);
  void multiply_update(const Iterate &around, double cfl, float *result);

  const Space<dim> &space;
  SteadyResidual<dim> &equations;
  OwnedPointsOf<dim> &owned;
  const Scaling<dim> &scaling;
  /// Built when they are first needed, since they hold most of the memory.
  std::unique_ptr<Preconditioner<dim>> preconditioner;
  std::unique_ptr<Gmres> gmres;
  Iterate nudged;

  /// At and since the last factorisation.
  double factor_cfl = 0;
  double drift = 0;
  int iterations = 0;
};
} // namespace rdmood
