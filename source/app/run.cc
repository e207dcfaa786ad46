#include <rdmood/app/conclusion.h>
#include <rdmood/app/run.h>
#include <rdmood/app/time_loop.h>

namespace rdmood
{
namespace
{
template <int dim>
void resume(Mode<dim> &mode, RunFolder<dim> &folder, std::ostream &log)
{
  if (auto restart = folder.load())
  {
    mode.resume(std::move(restart->state), restart->clock);
    log << restart->note << std::endl;
  }
  else
    log << "There is no checkpoint in " << folder.path.string() << "; starting afresh."
        << std::endl;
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
  RunFolder<dim> folder(problem, log);
  TimeLoop<dim> mode(problem);

  // Before the checkpoint is read, which a running job would replace.
  if (!options.check_only)
    folder.lock();
  if (options.resume)
    resume(mode, folder, log);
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
          conclusion.write(mode.advance(folder, stops, log));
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
  conclusion.report(mode.position());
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
  const bool must_straighten = options.resume && !settings.mesh.file.empty() &&
                               settings.mesh.curving != Curving::none &&
                               has_straight_checkpoint(settings.output.directory, communicator);
  const Settings used = must_straighten ? with_straight_cells(settings, out) : settings;
  return used.mesh.dimension() == 1 ? run<1>(used, options, communicator, out)
                                    : run<2>(used, options, communicator, out);
}
} // namespace rdmood
