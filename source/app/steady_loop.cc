#include <rdmood/app/schedule.h>
#include <rdmood/app/steady_loop.h>
#include <rdmood/app/steady_table.h>

#include <iomanip>

namespace rdmood
{
namespace
{
/// Whether most of what leaves through outflows without a pressure is subsonic.
template <int dim>
bool has_free_subsonic_outlet(const Problem<dim> &problem)
{
  double balance = 0;
  for (const auto &face : problem.solver.boundary().faces)
    if (const BoundaryCondition<dim> &condition = problem.conditions[face.patch];
        condition.type == BoundaryType::outflow && !condition.outside && !face.is_on_axis)
    {
      const Primitives<dim> w =
          problem.gas.primitives(to_vector<dim + 2>(problem.solver.state()[face.points[0]]));
      balance += norm(vector_part(w)) < problem.gas.sound_speed(w) ? face.measure : -face.measure;
    }
  return problem.space.communicator.sum(balance) > 0;
}
} // namespace

template <int dim>
SteadyLoop<dim>::SteadyLoop(Problem<dim> &problem)
    : problem(problem), settings(problem.settings), solver(problem.solver),
      steady(*problem.mesh, problem.space, problem.gas, settings.scheme, problem.conditions,
             solver.state(), problem.sources)
{
  const auto is_wall = [](const BoundaryCondition<dim> &condition)
  { return condition.type == BoundaryType::wall; };
  if (std::all_of(problem.conditions.begin(), problem.conditions.end(), is_wall))
    throw InputError(text(settings.file_name,
                          ": Time/Mode: steady needs an open boundary. Without one, nothing "
                          "fixes the mass and the energy of the result."));
  problem.check_exact_solution(0);
  publish();
}

template <int dim>
void SteadyLoop<dim>::start_from(FieldOf<dim> state)
{
  steady.start_from(state);
  publish();
}

template <int dim>
void SteadyLoop<dim>::resume(FieldOf<dim> state, const Clock &clock)
{
  if (clock.steady.degree == 0)
    throw InputError(text(settings.file_name,
                          ": the checkpoint is that of an unsteady run. To use ",
                          "its flow, set Initial state/Start from, and leave out --resume."));
  iteration = static_cast<int>(clock.time);
  steady.resume(state, clock.steady);
  best = {};
  publish();
}

template <int dim>
void SteadyLoop<dim>::publish()
{
  Clock clock;
  clock.time = iteration;
  clock.steady = steady.progress();
  solver.set_state(steady.state(), clock);

  // The first iterate does not count: it may have a small residual, but it is no result.
  if (best.iteration == 0 || clock.steady.degree > best.progress.degree ||
      clock.steady.residual < best.progress.residual)
    best = {steady.state(), clock.steady, iteration};
}

template <int dim>
Ending SteadyLoop<dim>::advance(RunFolder<dim> &folder, const StopRequests &stops,
                                std::ostream &log)
{
  const int last = settings.steady.max_iterations;
  const Schedule snapshots(settings.output.interval, last);
  const Schedule saves(settings.output.checkpoint_interval, last);
  SteadyTable<dim> table(log, folder);
  const char *stop_cause = nullptr;
  while (!has_converged() && iteration < last && stop_cause == nullptr)
  {
    const Stopwatch iteration_time;
    const StepReport step = steady.iterate();
    ++iteration;
    publish();
    folder.add_step(step);
    folder.record.level_cells = step.tally.cells;
    stop_cause = stops.reason(folder);
    folder.record.loop_seconds += iteration_time.seconds();

    table.add(solver.clock(), step, has_converged() || iteration == last || stop_cause != nullptr);
    if (iteration < last && iteration >= snapshots.after(iteration - 1))
      folder.show();
    if (iteration < last && iteration >= saves.after(iteration - 1))
      folder.save();
  }
  if (!has_converged() && iteration >= last)
    give_up(folder);
  folder.save();
  if (has_converged() && has_free_subsonic_outlet(problem))
    log << "Warning: the gas leaves below the speed of sound through an outflow without a "
           "Pressure, so this is one of many steady states. Set that pressure, or start from the "
           "supersonic flow."
        << std::endl;
  return has_converged() ? Ending{"finished", ""} : Ending{"stopped", stop_cause};
}

template <int dim>
void SteadyLoop<dim>::give_up(RunFolder<dim> &folder)
{
  publish();
  const std::string source = solver.limiting_source();
  const Best kept = best;
  steady.resume(kept.state, kept.progress);
  publish();
  folder.record.level_cells = steady.report().tally.cells;
  folder.save();
  throw RunFailure(text(
      std::setprecision(3), "The flow did not converge in ", iteration, " iterations. The output ",
      "holds its best state, of iteration ", kept.iteration, ", with a residual of ",
      kept.progress.residual, " for a tolerance of ", settings.steady.tolerance,
      ". That residual is largest at ", steady.worst_place(),
      source.empty() ? ". The flow may be unsteady there, or the mesh too coarse. To go on, raise "
                       "Time/Maximum iterations and use --resume."
                     : ". There may be no steady state: " + source + "."));
}

template class SteadyLoop<1>;
template class SteadyLoop<2>;
template class SteadyLoop<3>;
} // namespace rdmood
