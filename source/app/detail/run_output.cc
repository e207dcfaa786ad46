#include <rdmood/app/detail/run_output.h>
#include <rdmood/app/memory.h>
#include <rdmood/base/files.h>
#include <rdmood/output/snapshots.h>
#include <rdmood/output/solution_csv.h>
#include <rdmood/setup/free_stream.h>

namespace rdmood
{
template <int dim>
RunOutput<dim>::Writers::Writers(const Discretisation<dim> &problem, const FlowView<dim> &view)
    : problem(problem), view(view), logs(problem.settings.output, view),
      checkpoints(problem.settings.output.directory, view.space, view.gas,
                  problem.settings.mesh.curving != Curving::none)
{
  if (problem.settings.output.coefficients.reference_length > 0)
    logs.add_coefficients(free_stream<dim>(problem.settings));
}

template <int dim>
auto RunOutput<dim>::load(const FoundCheckpoint &found) -> Restart
{
  Restart restart = writers->checkpoints.load(found);
  is_resumed = true;
  record = restart.record;
  saved_at = restart.clock.time;
  shown_at = communicator.max(communicator.is_root() ? record.snapshots.back().time : 0);
  return restart;
}

template <int dim>
void RunOutput<dim>::follow(const Discretisation<dim> &problem, const FlowView<dim> &view)
{
  flush_logs();
  auto next = std::make_unique<Writers>(problem, view);
  next->checkpoints.newest_is_damaged = writers->checkpoints.newest_is_damaged;
  next->logs.open(record, log);
  writers = std::move(next);
}

template <int dim>
void RunOutput<dim>::open()
{
  communicator.on_root(
      [&]
      {
        if (is_resumed)
          rewind();
        else if (const auto archive = prepare_output_folder(path); !archive.empty())
          log << "The earlier results are now in " << archive.string() << "." << std::endl;
        write_file(path / "parameters.prm",
                   [&](std::ostream &out) { write_parameters(out, settings.parameters, false); });
      });
  writers->logs.open(record, log);
}

/// Takes back what was written after the checkpoint.
template <int dim>
void RunOutput<dim>::rewind() const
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
void RunOutput<dim>::write_start()
{
  if (is_resumed)
    return;
  const State<dim> sums = totals_for_output(view().space, view().gas, view().state);
  record.initial_totals.assign(sums.entries.begin(), sums.entries.end());
  record.add(view().extremes);
  writers->logs.log_step(0, {});
  show();
}

template <int dim>
void RunOutput<dim>::show()
{
  if (shown_at == time())
    return;
  view().make_room();
  std::vector<bool> is_wall;
  for (const BoundaryCondition<dim> &condition : problem().conditions)
    is_wall.push_back(condition.type == BoundaryType::wall);
  write_snapshot(path, record.snapshots, time(), view().space, view().gas, view().state,
                 *view().levels, is_wall);
  release_freed_memory();
  shown_at = time();
  writers->logs.log_snapshot();
  flush_logs();
}

template <int dim>
void RunOutput<dim>::save()
{
  if (saved_at == time())
    return;
  flush_logs();
  view().make_room();
  writers->checkpoints.save(view().state, view().clock, record);
  release_freed_memory();
  saved_at = time();
}

template <int dim>
void RunOutput<dim>::write_last_state()
{
  show();
  if (settings.output.csv)
    write_solution_csv(path / "solution.csv", view().space, view().gas, view().state);
}

RDMOOD_INSTANTIATE_DIMS(RunOutput);
} // namespace rdmood
