#pragma once

namespace rdmood
{
/// How far a steady solve has come. With the state, it is all that later iterations depend on.
struct SteadyProgress
{
  /// Of the stage; zero in an unsteady run.
  int degree = 0;
  /// Of the local pseudo-time step.
  double cfl = 0;
  /// The iterations in this stage, and its first residual.
  int stage_iterations = 0;
  double stage_residual = 0;
  /// At the case's own degree, over that of the initial state's formulas.
  double residual = 0;
};
} // namespace rdmood
