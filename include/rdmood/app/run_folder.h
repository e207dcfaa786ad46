#pragma once

#include <rdmood/app/problem.h>
#include <rdmood/output/output_folder.h>
#include <rdmood/output/run_logs.h>
#include <rdmood/restart/checkpoints.h>

namespace rdmood
{
/// A run's output folder: its lock, logs, snapshots and checkpoints. It writes the state and the
/// clock that the problem's solver holds, however they got there. All ranks make every call.
template <int dim>
class RunFolder
{
public:
  using Restart = typename Checkpoints<dim>::Restart;

  /// Touches no file. Throws an InputError if the folder or a probe cannot be used.
  RunFolder(const Problem<dim> &problem, const CellLevels<dim> &levels, std::ostream &log);

  void lock();
  /// Takes the record of the checkpoint, if there is one. The state is the caller's to set.
  std::optional<Restart> load();
  /// Sets an earlier run's files aside or, after a checkpoint was loaded, goes back to it.
  void open();

  /// Records the initial state, unless a checkpoint was loaded.
  void write_start();
  void add_step(const StepReport &step);
  /// A snapshot, and a checkpoint. Neither is written twice at one time.
  void show();
  void save();
  void write_last_state();

  /// On this rank. flush_logs() then throws on all.
  bool has_failed() const { return logs.has_failed(); }
  void flush_logs() { logs.flush(record); }

  std::optional<ForceCoefficients> wall_coefficients() { return logs.wall_coefficients(); }

  typename RunLogs<dim>::Headlines headlines() const { return logs.headlines(); }

  const std::filesystem::path path;
  RunRecord record;

private:
  double time() const { return solver.clock().time; }
  void rewind() const;

  const Problem<dim> &problem;
  const Solver<dim> &solver;
  const CellLevels<dim> &levels;
  const Communicator &communicator;
  std::ostream &log;
  RunLogs<dim> logs;
  Checkpoints<dim> checkpoints;
  std::optional<FolderLock> held_lock;

  bool is_resumed = false;
  /// The times of the last snapshot and checkpoint.
  double shown_at = -1;
  double saved_at = -1;
};
} // namespace rdmood
