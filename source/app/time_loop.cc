#include <rdmood/app/progress.h>
#include <rdmood/app/schedule.h>
#include <rdmood/app/time_loop.h>

namespace rdmood
{
template <int dim>
TimeLoop<dim>::TimeLoop(Problem<dim> &problem)
    : settings(problem.settings), solver(problem.solver), n_points(problem.space.n_global)
{
  problem.check_exact_solution(settings.final_time);
}

template <int dim>
void TimeLoop<dim>::resume(FieldOf<dim> state, const Clock &clock)
{
  if (clock.steady.degree > 0)
    throw InputError(text(settings.file_name, ": the checkpoint is that of a steady run. To use ",
                          "its flow, set Initial state/Start from, and leave out --resume."));
  if (clock.time > settings.final_time)
    throw InputError(text(settings.file_name, ": the final time ", settings.final_time,
                          " lies before the checkpoint's, ", clock.time, "."));
  solver.set_state(std::move(state), clock);
}

template <int dim>
Ending TimeLoop<dim>::advance(RunFolder<dim> &folder, const StopRequests &stops, std::ostream &log)
{
  const Schedule snapshots(settings.output.interval, settings.final_time);
  const Schedule saves(settings.output.checkpoint_interval, settings.final_time);
  Progress progress(log, time(), settings.final_time, n_points);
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
      folder.save();
      end_is_near = true;
    }

    const Stopwatch step_time;
    const StepReport step = solver.step(stop);
    folder.add_step(step);
    // The last steps are not saved, so a job that stopped in them might never get further.
    const char *const asked = stops.reason(folder);
    const char *const stop_cause = end_is_near ? nullptr : asked;
    folder.record.loop_seconds += step_time.seconds();

    const bool is_last = time() == settings.final_time || stop_cause != nullptr;
    progress.update(folder.record.steps, time(), step, is_last);
    if (time() == next_snapshot)
      folder.show();
    if (!end_is_near && (time() >= next_save || is_last))
      folder.save();
    if (stop_cause != nullptr && time() < settings.final_time)
      return {"stopped", stop_cause};
  }
  return {"finished", ""};
}

template class TimeLoop<1>;
template class TimeLoop<2>;
template class TimeLoop<3>;
} // namespace rdmood
