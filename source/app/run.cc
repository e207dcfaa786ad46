#include <rdmood/app/memory.h>
#include <rdmood/app/problem.h>
#include <rdmood/app/progress.h>
#include <rdmood/app/run.h>
#include <rdmood/app/schedule.h>
#include <rdmood/app/stop_signals.h>
#include <rdmood/base/files.h>
#include <rdmood/input/text.h>
#include <rdmood/output/output_folder.h>
#include <rdmood/output/run_logs.h>
#include <rdmood/output/snapshots.h>
#include <rdmood/output/solution_csv.h>
#include <rdmood/restart/checkpoints.h>

namespace rdmood
{
namespace
{
template <int dim>
class Run
{
public:
  Run(const Settings &settings, const Communicator &communicator, std::ostream &log)
      : settings(settings), communicator(communicator), log(log), folder(settings.output.directory),
        problem(settings, communicator, log), solver(problem.solver),
        logs(settings.output, problem.space, problem.gas, solver),
        checkpoints(folder, problem.space, settings.gamma)
  {
    communicator.on_root([&] { check_output_folder(folder); });
    // A formula that is not finite should not wait until the end to be refused.
    if (settings.exact.type == ExactType::formula)
      error_norms(problem.space, problem.gas, solver.state(),
                  problem.exact.at(settings.final_time));
  }

  Summary execute(const RunOptions &options)
  {
    // Before the checkpoint is read, which a running job would replace.
    if (!options.check_only)
      communicator.on_root([&] { lock.emplace(folder); });
    const bool is_resumed = options.resume && restore();
    problem.describe(log);
    if (options.check_only)
    {
      log << "The input is valid." << std::endl;
      return summary;
    }

    summary.setup_seconds = stopwatch.seconds();
    open_folder(is_resumed);
    try
    {
      if (!is_resumed)
        write_start();
      summary.message = advance();
      summary.status = summary.message.empty() ? "finished" : "stopped";
      write_end();
    }
    catch (const RunFailure &failure)
    {
      write_failure(failure.what());
      throw;
    }
    catch (const InputError &error)
    {
      write_failure(error.what());
      throw;
    }
    report();
    return summary;
  }

private:
  double time() const { return solver.clock().time; }

  std::vector<double> current_totals() const
  {
    const State<dim> sums = totals(problem.space, solver.state());
    return {sums.entries.begin(), sums.entries.end()};
  }

  bool restore()
  {
    auto restart = checkpoints.load();
    if (!restart)
    {
      log << "There is no checkpoint in " << folder.string() << "; starting afresh." << std::endl;
      return false;
    }
    if (restart->clock.time > settings.final_time)
      throw InputError(text(settings.file_name, ": the final time ", settings.final_time,
                            " lies before the checkpoint's, ", restart->clock.time, "."));
    log << restart->note << std::endl;
    solver.set_state(std::move(restart->state), restart->clock);
    record = restart->record;
    saved_at = time();
    shown_at = communicator.max(communicator.is_root() ? record.snapshots.back().time : 0);
    return true;
  }

  void open_folder(const bool is_resumed)
  {
    communicator.on_root(
        [&]
        {
          if (is_resumed)
            rewind();
          else if (const auto archive = prepare_output_folder(folder); !archive.empty())
            log << "The earlier results are now in " << archive.string() << "." << std::endl;
          write_file(folder / "parameters.prm",
                     [&](std::ostream &out) { write_parameters(out, settings.parameters, false); });
        });
    logs.open(record, log);
  }

  /// Takes back what was written after the checkpoint.
  void rewind() const
  {
    rewind_series(folder, record.snapshots);
    for (const char *name : {"summary.json", "solution.csv", "exact.csv"})
      std::filesystem::remove(folder / name);
    const auto lost =
        std::count_if(record.snapshots.begin(), record.snapshots.end(),
                      [&](const Snapshot &old) { return !exists(folder / old.file); });
    if (lost > 0)
      log << "Warning: " << lost << " snapshot(s) from before the checkpoint are missing from "
          << folder.string() << "." << std::endl;
  }

  void write_start()
  {
    record.initial_totals = current_totals();
    record.add(solver.extremes());
    logs.log_step(0, {});
    show();
  }

  /// Returns why it stopped before the final time, if it did.
  std::string advance()
  {
    const Schedule snapshots(settings.output.interval, settings.final_time);
    const Schedule saves(settings.output.checkpoint_interval, settings.final_time);
    Progress progress(log, time(), settings.final_time, problem.space.n_global);
    bool end_is_near = false;
    while (time() < settings.final_time)
    {
      const double next_snapshot = snapshots.after(time());
      const double next_save = saves.after(time());
      const double stop = std::min(next_snapshot, settings.final_time);
      // A run with a later final time would not shorten its steps here. To resume as that run,
      // the last checkpoint must come before them.
      if (!end_is_near && stop < next_snapshot && solver.would_shorten_step(stop))
      {
        save();
        end_is_near = true;
      }

      const Stopwatch step_time;
      const StepReport step = solver.step(stop);
      record.add(step);
      record.add(solver.extremes());
      logs.log_step(record.steps, step);
      // The last steps are not saved, so a job that stopped in them might never get further.
      const char *const asked = reason_to_stop();
      const char *const stop_cause = end_is_near ? nullptr : asked;
      record.loop_seconds += step_time.seconds();

      const bool is_last = time() == settings.final_time || stop_cause != nullptr;
      progress.update(record.steps, time(), step, is_last);
      if (time() == next_snapshot)
        show();
      if (!end_is_near && (time() >= next_save || is_last))
        save();
      if (stop_cause != nullptr && time() < settings.final_time)
        return stop_cause;
    }
    return {};
  }

  /// The ranks agree on it. Throws if a log could not be written.
  const char *reason_to_stop()
  {
    const bool is_late =
        settings.wall_time_limit > 0 && stopwatch.seconds() > settings.wall_time_limit;
    std::array<double, 3> causes{double(logs.has_failed()), double(stop_signal()), double(is_late)};
    communicator.reduce(causes.data(), causes.size(), MPI_MAX);
    if (causes[0] > 0)
      logs.flush(record);
    if (causes[1] > 0)
      return "a signal asked for it";
    return causes[2] > 0 ? "the wall time limit is reached" : nullptr;
  }

  void show()
  {
    if (shown_at == time())
      return;
    write_snapshot(folder, record.snapshots, time(), problem.space, problem.gas, solver.state(),
                   solver.levels());
    release_freed_memory();
    shown_at = time();
    logs.log_snapshot();
    logs.flush(record);
  }

  void save()
  {
    if (saved_at == time())
      return;
    logs.flush(record);
    checkpoints.save(solver.state(), solver.clock(), record);
    release_freed_memory();
    saved_at = time();
  }

  void write_last_state()
  {
    show();
    if (settings.output.csv)
      write_solution_csv(folder / "solution.csv", problem.space, problem.gas, solver.state());
  }

  void write_end()
  {
    write_last_state();
    if (problem.exact.at && summary.status == "finished")
      measure_errors();
    write_summary_file();
  }

  /// Writes what it can. If the disk is the cause, that may be nothing.
  void write_failure(const std::string &message)
  {
    summary.status = "failed";
    summary.message = message;
    for (const auto write : {&Run::write_last_state, &Run::write_summary_file})
      try
      {
        (this->*write)();
      }
      catch (const RunFailure &second)
      {
        if (message != second.what())
          log << second.what() << std::endl;
      }
  }

  void measure_errors()
  {
    const FlowFunction<dim> exact = problem.exact_flow();
    const ErrorNorms<dim> norms = error_norms(problem.space, problem.gas, solver.state(), exact);
    const std::vector<std::string> names = split_list(primitive_columns(dim), ',');
    for (int slot = 0; slot < dim + 2; ++slot)
      if (problem.exact.is_known[slot])
        summary.errors[names[slot]] = {norms.l1[slot], norms.l2[slot], norms.linf[slot]};
    if constexpr (dim == 1)
      write_exact_csv(folder / "exact.csv", problem.space, exact, problem.exact.is_known);
  }

  void write_summary_file()
  {
    summary.time = time();
    summary.cells = problem.mesh->n_global;
    summary.points = problem.space.n_global;
    summary.degree = settings.scheme.degree;
    summary.ranks = communicator.size();
    summary.lanes = solver.n_lanes();
    summary.peak_memory_bytes = communicator.max(peak_bytes());
    summary.record = record;
    summary.final_totals = current_totals();
    summary.level_shares = shares(record.level_cells, solver.levels().top());
    communicator.on_root([&] { write_summary(folder / "summary.json", summary); });
  }

  void report() const
  {
    if (summary.status == "stopped")
      log << "Stopped at t = " << time() << ": " << summary.message << ". Go on with --resume.\n";
    else
      log << "Finished at t = " << time() << " after " << record.steps << " steps and "
          << record.loop_seconds << " s.\n";
    if (const auto error = summary.errors.find("density"); error != summary.errors.end())
      log << "The density's mean L1 error is " << error->second.l1 << ".\n";
    log << "Open " << (folder / "solution.pvd").string() << " in ParaView." << std::endl;
  }

  const Stopwatch stopwatch;
  const Settings &settings;
  const Communicator &communicator;
  std::ostream &log;
  const std::filesystem::path folder;
  Problem<dim> problem;
  Solver<dim> &solver;
  RunLogs<dim> logs;
  Checkpoints<dim> checkpoints;

  std::optional<FolderLock> lock;
  RunRecord record;
  Summary summary;
  /// The times of the last snapshot and checkpoint.
  double shown_at = -1;
  double saved_at = -1;
};
} // namespace

Summary run_case(const Settings &settings, const RunOptions &options,
                 const Communicator &communicator, std::ostream &log)
{
  std::ostream nowhere(nullptr);
  std::ostream &out = communicator.is_root() ? log : nowhere;
  for (const std::string &warning : settings.warnings)
    out << "Warning: " << warning << std::endl;
  return settings.mesh.dimension() == 1 ? Run<1>(settings, communicator, out).execute(options)
                                        : Run<2>(settings, communicator, out).execute(options);
}
} // namespace rdmood
