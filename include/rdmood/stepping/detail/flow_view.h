#pragma once

#include <rdmood/mood/cascade.h>
#include <rdmood/residual/detail/term_list.h>
#include <rdmood/stepping/steady_progress.h>

namespace rdmood
{
/// Extremes of the control values over all ranks.
struct Extremes
{
  double min_density;
  /// The true one, which a stiffened gas may have below zero.
  double min_pressure;
  /// The largest wave speed over spacing, inflow states included, or what the sources ask for.
  double fastest_rate;
  /// The relative range of the density or the pressure, or that of the speed over the fastest
  /// wave's.
  double amplitude = 1;
};

struct StepReport
{
  double dt;
  int rejections;
  int stages;
  /// Over all ranks.
  CascadeTally tally;
};

/// How far a run has come. With the state, it is all that later steps depend on.
struct Clock
{
  double time = 0;
  double longest_step = 0;
  /// The share of the CFL step that is taken: less after a rejected step, and at the start, where
  /// the waves from an initial jump are faster than any state shows.
  double step_share = 0.25;
  /// A steady run counts its iterations as the time.
  SteadyProgress steady = {};
};

/// All that writers may know of a flow, however it is advanced. It follows the flow for as long as
/// that stays on one mesh.
template <int dim>
struct FlowView
{
  bool is_steady() const { return clock.steady.degree > 0; }
  /// The t of formulas.
  double flow_time() const { return is_steady() ? 0 : clock.time; }

  const Space<dim> &space;
  const Gas<dim> &gas;
  const FieldOf<dim> &state;
  const CellLevels<dim> *levels;
  /// With the terms, these give the fluxes through the boundary.
  const BoundaryFaces<dim> &boundary;
  const TermList<dim> &terms;
  const Clock &clock;
  const Extremes &extremes;
  /// Frees the memory that only a step needs, for a snapshot or a checkpoint to use.
  std::function<void()> make_room = [] {};
  /// May keep the solver alive, so that a failed change of mesh leaves a flow to write.
  std::shared_ptr<const void> owner = nullptr;
  /// The share of a cell's terms that the solver last took in their convex form.
  std::function<double(Index cell)> convex_share = [](Index) { return 0.; };
};

/// On all ranks. Sets `has_problem` if any rank's terms have one.
template <int dim>
Extremes survey(const Space<dim> &space, const Gas<dim> &gas, const TermList<dim> &terms,
                const FieldOf<dim> &state, bool *has_problem = nullptr);
} // namespace rdmood
