#include <rdmood/app/conclusion.h>
#include <rdmood/app/run.h>
#include <rdmood/app/steady_loop.h>
#include <rdmood/app/time_loop.h>
#include <rdmood/restart/result.h>

namespace rdmood
{
namespace
{
template <int dim>
std::unique_ptr<Mode<dim>> make_mode(Problem<dim> &problem)
{
  if (problem.settings.steady.is_on)
    return std::make_unique<SteadyLoop<dim>>(problem);
  return std::make_unique<TimeLoop<dim>>(problem);
}

template <int dim>
void start(Mode<dim> &mode, const Problem<dim> &problem, std::ostream &log)
{
  const Settings &settings = problem.settings;
  if (!settings.start_from.empty())
    mode.start_from(
        read_result(settings.start_from, settings.start_origin, problem.space, problem.gas, log));
}

/// Returns whether there is a checkpoint.
template <int dim>
bool resume(Mode<dim> &mode, RunFolder<dim> &folder, std::ostream &log)
{
  auto restart = folder.load();
  if (restart)
  {
    mode.resume(std::move(restart->state), restart->clock);
    log << restart->note << std::endl;
  }
  else
    log << "There is no checkpoint in " << folder.path.string() << "; starting afresh."
        << std::endl;
  return restart.has_value();
}

/// A state has no meaning on other cells than its own.
Settings with_straight_cells(Settings settings, std::ostream &log)
{
  log << "The checkpoint was made on straight cells, so this run has Curved = false." << std::endl;
  settings.mesh.curving = Curving::none;
  for (UsedParameter &parameter : settings.parameters)
    if (parameter.section == SectionPath{"Mesh"} && parameter.key == "Curved")
      parameter.value = "false";
  return settings;
}

template <int dim>
Summary run(const Settings &settings, const RunOptions &options, const Communicator &communicator,
            std::ostream &log)
{
  const Stopwatch stopwatch;
  const StopRequests stops(settings.wall_time_limit, communicator);
  mark_set_up(true);
  Problem<dim> problem(settings, communicator, log);
  const std::unique_ptr<Mode<dim>> mode = make_mode(problem);
  RunFolder<dim> folder(problem, mode->levels(), log);

  if (!options.resume)
    start(*mode, problem, log);
  // Before the checkpoint is read, which a running job would replace.
  if (!options.check_only)
    folder.lock();
  if (options.resume && !resume(*mode, folder, log))
    start(*mode, problem, log);
  mark_set_up(options.check_only);
  problem.describe(log);
  if (options.check_only)
  {
    log << "The input is valid." << std::endl;
    return {};
  }

  Conclusion<dim> conclusion(problem, folder, stopwatch.seconds(), log);
  folder.open();
  try
  {
    communicator.watch_memory(
        [&]
        {
          folder.write_start();
          conclusion.write(mode->advance(folder, stops, log));
        });
  }
  catch (const RunFailure &failure)
  {
    conclusion.write_failure(failure.what());
    throw;
  }
  catch (const InputError &error)
  {
    conclusion.write_failure(error.what());
    throw;
  }
  conclusion.report(mode->position());
  return conclusion.summary;
}
} // namespace

Summary run_case(const Settings &settings, const RunOptions &options,
                 const Communicator &communicator, std::ostream &log)
{
  std::ostream nowhere(nullptr);
  std::ostream &out = communicator.is_root() ? log : nowhere;
  for (const std::string &warning : settings.warnings)
    out << "Warning: " << warning << std::endl;
  if (!settings.mesh_problem.empty())
    throw InputError(settings.mesh_problem);
  const bool must_straighten = options.resume && !settings.mesh.file.empty() &&
                               settings.mesh.curving != Curving::none &&
                               has_straight_checkpoint(settings.output.directory, communicator);
  const Settings used = must_straighten ? with_straight_cells(settings, out) : settings;
  return std::array{run<1>, run<2>, run<3>}.at(used.mesh.dimension() - 1)(used, options,
                                                                          communicator, out);
}
} // namespace rdmood
