#include <rdmood/app/memory.h>
#include <rdmood/app/run_folder.h>
#include <rdmood/base/files.h>
#include <rdmood/output/snapshots.h>
#include <rdmood/output/solution_csv.h>
#include <rdmood/setup/free_stream.h>

namespace rdmood
{
template <int dim>
RunFolder<dim>::RunFolder(const Problem<dim> &problem, const CellLevels<dim> &levels,
                          std::ostream &log)
    : path(problem.settings.output.directory), problem(problem), solver(problem.solver),
      levels(levels), communicator(problem.space.communicator), log(log),
      logs(problem.settings.output, problem.space, problem.gas, solver),
      checkpoints(path, problem.space, problem.gas, problem.settings.mesh.curving != Curving::none)
{
  if (problem.settings.output.coefficients.reference_length > 0)
    logs.add_coefficients(free_stream<dim>(problem.settings));
  communicator.on_root([&] { check_output_folder(path); });
}

template <int dim>
void RunFolder<dim>::lock()
{
  communicator.on_root([&] { held_lock.emplace(path); });
}

template <int dim>
std::optional<typename RunFolder<dim>::Restart> RunFolder<dim>::load()
{
  std::optional<Restart> restart = checkpoints.load();
  if (restart)
  {
    is_resumed = true;
    record = restart->record;
    saved_at = restart->clock.time;
    shown_at = communicator.max(communicator.is_root() ? record.snapshots.back().time : 0);
  }
  return restart;
}

template <int dim>
void RunFolder<dim>::open()
{
  communicator.on_root(
      [&]
      {
        if (is_resumed)
          rewind();
        else if (const auto archive = prepare_output_folder(path); !archive.empty())
          log << "The earlier results are now in " << archive.string() << "." << std::endl;
        write_file(path / "parameters.prm", [&](std::ostream &out)
                   { write_parameters(out, problem.settings.parameters, false); });
      });
  logs.open(record, log);
}

/// Takes back what was written after the checkpoint.
template <int dim>
void RunFolder<dim>::rewind() const
{
  rewind_series(path, record.snapshots);
  for (const char *name : {"summary.json", "solution.csv", "exact.csv"})
    std::filesystem::remove(path / name);
  const auto lost = std::count_if(record.snapshots.begin(), record.snapshots.end(),
                                  [&](const Snapshot &old) { return !exists(path / old.file); });
  if (lost > 0)
    log << "Warning: " << lost << " snapshot(s) from before the checkpoint are missing from "
        << path.string() << "." << std::endl;
}

template <int dim>
void RunFolder<dim>::write_start()
{
  if (is_resumed)
    return;
  const State<dim> sums = totals_for_output(problem.space, problem.gas, solver.state());
  record.initial_totals.assign(sums.entries.begin(), sums.entries.end());
  record.add(solver.extremes());
  logs.log_step(0, {});
  show();
}

template <int dim>
void RunFolder<dim>::add_step(const StepReport &step)
{
  record.add(step);
  record.add(solver.extremes());
  logs.log_step(record.steps, step);
}

template <int dim>
void RunFolder<dim>::show()
{
  if (shown_at == time())
    return;
  solver.rest();
  std::vector<bool> is_wall;
  for (const BoundaryCondition<dim> &condition : problem.conditions)
    is_wall.push_back(condition.type == BoundaryType::wall);
  write_snapshot(path, record.snapshots, time(), problem.space, problem.gas, solver.state(), levels,
                 is_wall);
  release_freed_memory();
  shown_at = time();
  logs.log_snapshot();
  flush_logs();
}

template <int dim>
void RunFolder<dim>::save()
{
  if (saved_at == time())
    return;
  flush_logs();
  solver.rest();
  checkpoints.save(solver.state(), solver.clock(), record);
  release_freed_memory();
  saved_at = time();
}

template <int dim>
void RunFolder<dim>::write_last_state()
{
  show();
  if (problem.settings.output.csv)
    write_solution_csv(path / "solution.csv", problem.space, problem.gas, solver.state());
}

template class RunFolder<1>;
template class RunFolder<2>;
template class RunFolder<3>;
} // namespace rdmood
