#pragma once

#include <rdmood/app/detail/discretisation.h>
#include <rdmood/app/stopwatch.h>
#include <rdmood/output/output_folder.h>
#include <rdmood/output/run_logs.h>
#include <rdmood/restart/checkpoints.h>

#include <utility>

namespace rdmood
{
/// A run's output folder: its lock, logs, snapshots and checkpoints. It writes what a view shows,
/// however the flow got there. All ranks make every call.
template <int dim>
class RunOutput
{
public:
  using Restart = typename Checkpoints<dim>::Restart;

  /// Touches no file. Throws an InputError if the folder or a probe cannot be used.
  RunOutput(const Discretisation<dim> &problem, const FlowView<dim> &view, std::ostream &log)
      : path(problem.settings.output.directory), settings(problem.settings),
        communicator(view.space.communicator), log(log),
        writers(std::make_unique<Writers>(problem, view))
  {
    communicator.on_root([&] { check_output_folder(path); });
  }

  /// A lock that the caller already holds is taken over.
  void lock(std::unique_ptr<FolderLock> held = nullptr)
  {
    communicator.on_root(
        [&] { held_lock = held ? std::move(held) : std::make_unique<FolderLock>(path); });
  }
  /// Takes the record of the checkpoint. The state is the caller's to set.
  Restart load(const FoundCheckpoint &found);
  /// Sets an earlier run's files aside or, after a checkpoint was loaded, goes back to it.
  void open();
  /// Goes on in the same files with a flow on another mesh. If it throws, it keeps the old one.
  void follow(const Discretisation<dim> &problem, const FlowView<dim> &view);

  /// Records the initial state, unless a checkpoint was loaded.
  void write_start();
  void add_step(const StepReport &step)
  {
    record.add(step);
    record.add(view().extremes);
    writers->logs.log_step(record.steps, step);
    gather_demotions();
  }

  /// Adds the present mesh to adaptation.csv.
  void log_mesh() { writers->logs.log_mesh(); }

  /// For each own cell of an adapted mesh, the steps in which MOOD has flagged it since the last
  /// call. A steady run has those of its present state.
  std::vector<std::uint16_t> take_demotions()
  {
    std::vector<std::uint16_t> &counts = writers->checkpoints.demotions;
    return view().is_steady() ? counts
                              : std::exchange(counts, std::vector<std::uint16_t>(counts.size(), 0));
  }
  /// A snapshot, and a checkpoint. Neither is written twice at one time.
  void show();
  void save();
  void write_last_state();

  /// On this rank. flush_logs() then throws on all.
  bool has_failed();
  void flush_logs();

  /// Throws a RunFailure unless the folder is still this run's. Call it before writing there.
  void check_lock();
  std::optional<ForceCoefficients> wall_coefficients() { return writers->logs.wall_coefficients(); }
  NamedCoefficients coefficients_by_boundary() const
  {
    return writers->logs.coefficients_by_boundary();
  }

  typename RunLogs<dim>::Headlines headlines() const { return writers->logs.headlines(); }

  const Discretisation<dim> &problem() const { return writers->problem; }
  const FlowView<dim> &view() const { return writers->view; }

  const std::filesystem::path path;
  RunRecord record;
  /// Of load() and open(), on the root.
  std::vector<std::string> warnings;

private:
  /// All that belongs to one mesh.
  struct Writers
  {
    Writers(const Discretisation<dim> &problem, const FlowView<dim> &view);

    const Discretisation<dim> &problem;
    FlowView<dim> view;
    RunLogs<dim> logs;
    Checkpoints<dim> checkpoints;
  };

  double time() const { return view().clock.time; }
  void gather_demotions();
  void rewind();
  void warn(const std::string &warning);
  void sync() const;

  const Settings &settings;
  Communicator communicator;
  std::ostream &log;
  std::unique_ptr<Writers> writers;
  std::unique_ptr<FolderLock> held_lock;
  Stopwatch since_lock_check;
  bool is_resumed = false;
  bool is_open = false;
  /// How many snapshots are surely on the disk.
  std::size_t n_synced = 0;
  /// The times of the last snapshot and checkpoint.
  double shown_at = -1;
  double saved_at = -1;
};
} // namespace rdmood
