#pragma once

#include <rdmood/mood/cascade.h>
#include <rdmood/residual/boundary_faces.h>
#include <rdmood/residual/sources.h>
#include <rdmood/stepping/scheme_settings.h>
#include <rdmood/stepping/steady_progress.h>
#include <rdmood/stepping/stepper.h>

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

/// Advances a flow step by step: picks the step size, and retries a step that failed.
template <int dim>
class Solver
{
public:
  /// `detector` replaces the MOOD detector if it is given.
  Solver(DistributedMesh<dim> &mesh, const Space<dim> &space, const Gas<dim> &gas,
         const SchemeSettings &scheme, std::vector<BoundaryCondition<dim>> conditions,
         std::unique_ptr<Detector<dim>> detector = nullptr, SourceTerms<dim> source_terms = {});
  Solver(const Solver &) = delete;
  Solver &operator=(const Solver &) = delete;
  ~Solver();

  void set_state(FieldOf<dim> state, const Clock &clock = {});

  /// Takes one step, which ends at `stop` at the latest and then exactly. If the run cannot go on,
  /// it throws a RunFailure on all ranks and keeps the last good state.
  StepReport step(double stop);

  /// Frees the memory that only a step needs, for a snapshot or a checkpoint to use.
  void rest() const { stepper->rest(); }

  /// The step that the CFL number allows.
  double stable_step() const { return cfl / current_extremes.fastest_rate; }

  /// Whether a stop at this time would change the next step.
  bool would_shorten_step(const double stop) const
  {
    return stop - current_clock.time < 2 * current_clock.step_share * stable_step();
  }

  const FieldOf<dim> &state() const { return current; }
  const Clock &clock() const { return current_clock; }
  const Extremes &extremes() const { return current_extremes; }
  const CellLevels<dim> &levels() const { return cascade->levels(); }
  const BoundaryFaces<dim> &boundary() const { return boundary_faces; }

  /// On all ranks: the source that sets the step, and a rate that the cells are too large for. Each
  /// is empty if there is none.
  std::string limiting_source() const { return source_beyond(current_extremes.fastest_rate); }
  std::string unresolved_source() const;

  /// The SIMD lanes that the kernels were built with.
  static int n_lanes();

private:
  template <int degree>
  void build(DistributedMesh<dim> &mesh, const SchemeSettings &scheme);
  void survey();
  [[noreturn]] void fail(const std::string &cause) const;
  std::string fastest_place() const;
  /// Names the strongest source, if it asks for a higher rate than this.
  std::string source_beyond(double rate) const;
  /// Shortens a step in which a source grows too strong for it.
  double fit_to_sources(double dt);
  void check_formulas() const;

  const Space<dim> &space;
  Gas<dim> gas;
  double cfl;
  Limiter limiter;
  BoundaryFaces<dim> boundary_faces;
  std::shared_ptr<Sources<dim>> sources;
  std::unique_ptr<Detector<dim>> detector;
  std::unique_ptr<Cascade<dim>> cascade;
  /// Residuals<dim, degree>, which only the stepper needs to know.
  std::shared_ptr<void> residuals;
  std::unique_ptr<StepperOf<dim>> stepper;

  FieldOf<dim> current;
  Clock current_clock;
  Extremes current_extremes{};
  bool formulas_are_valid = true;
};
} // namespace rdmood
