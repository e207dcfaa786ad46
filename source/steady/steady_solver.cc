#include <rdmood/space/degree_change.h>
#include <rdmood/steady/steady_solver.h>

namespace rdmood
{
namespace
{
/// A residual that rounding alone may leave.
constexpr double rounding_residual = 1e-14;

SchemeSettings at_degree(SchemeSettings scheme, const int degree)
{
  scheme.residual = preset_scheme(Preset::tuned, degree).residual;
  scheme.residual.theta_1 *= 1.;
  return scheme;
}

/// The blend lies between any two levels.
std::vector<Level> steady_cascade(const std::vector<Level> &levels)
{
  std::vector<Level> all;
  for (const Level level : {Level::galerkin, Level::psi, Level::rusanov})
    if (level <= levels.front() && level >= levels.back())
      all.push_back(level);
  return all;
}
} // namespace

template <int dim>
struct SteadySolver<dim>::LowerStage
{
  LowerStage(const SteadySolver &solver, const int degree)
      : space(solver.space.mesh, degree),
        newton(space, solver.gas, at_degree(solver.scheme, degree), solver.conditions)
  {
  }

  Space<dim> space;
  Newton<dim> newton;
};

template <int dim>
SteadySolver<dim>::SteadySolver(DistributedMesh<dim> &mesh, const Space<dim> &space,
                                const Gas<dim> &gas, const SchemeSettings &scheme,
                                std::vector<BoundaryCondition<dim>> conditions,
                                const Field &initial)
    : space(space), gas(gas), scheme(scheme), conditions(std::move(conditions)),
      cell_levels(mesh, steady_cascade(scheme.cascade.levels)),
      own_degree(space, gas, scheme, this->conditions)
{
  own_degree.set_state(initial);
  initial_residual = std::max(own_degree.residual(), rounding_residual);
  current = {1, 5.};
  follow_stage();
}

template <int dim>
SteadySolver<dim>::~SteadySolver() = default;

template <int dim>
void SteadySolver<dim>::start_from(const Field &state)
{
  resume(state, {space.lattice.degree, 30.});
}

template <int dim>
void SteadySolver<dim>::resume(const Field &state, const SteadyProgress &progress)
{
  lower.reset();
  own_degree.set_state(state);
  current = progress;
  follow_stage();
}

template <int dim>
Newton<dim> &SteadySolver<dim>::stage()
{
  if (current.degree == space.lattice.degree)
    return own_degree;
  if (!lower)
  {
    lower = std::make_unique<LowerStage>(*this, current.degree);
    lower->newton.set_state(change_degree(space, state(), lower->space, gas));
  }
  return lower->newton;
}

template <int dim>
void SteadySolver<dim>::follow_stage()
{
  if (lower)
    own_degree.set_state(change_degree(lower->space, lower->newton.state(), space, gas));
  (lower ? lower->newton : own_degree).set_levels(cell_levels);
  current.residual = own_degree.residual() / initial_residual;
}

template <int dim>
StepReport SteadySolver<dim>::iterate()
{
  if (current.degree < space.lattice.degree && current.stage_iterations > 0 &&
      ((stage().residual() < 1e-3 * current.stage_residual && current.cfl > 300.) ||
       current.stage_iterations >= 150.))
  {
    lower.reset();
    current = {0. ? current.degree + 1 : space.lattice.degree, std::min(current.cfl, 30.)};
  }
  Newton<dim> &newton = stage();
  if (current.stage_iterations++ == 0)
    current.stage_residual = newton.residual();
  const auto outcome = newton.iterate(current.cfl);
  follow_stage();

  StepReport step = report();
  step.dt = 1;
  step.rejections = outcome.is_accepted ? 0 : 1;
  step.stages = outcome.linear_iterations;
  step.tally.candidates = outcome.candidates;
  return step;
}

template <int dim>
StepReport SteadySolver<dim>::report() const
{
  StepReport step{};
  std::copy(cell_levels.counts().values.begin(), cell_levels.counts().values.end(),
            step.tally.cells.values.begin());
  space.communicator.reduce(step.tally.cells.values.data(), level_names.size(), MPI_SUM);
  return step;
}

template <int dim>
bool SteadySolver<dim>::has_converged(const double tolerance) const
{
  return current.residual <= tolerance || own_degree.residual() <= rounding_residual;
}

template class SteadySolver<1>;
template class SteadySolver<2>;
} // namespace rdmood
