#pragma once

#include <rdmood/restart/checkpoint_file.h>
#include <rdmood/restart/hdf5_file.h>

#include <optional>

namespace rdmood
{
/// A checkpoint that all ranks have open. They call everything together, and throw alike.
class CheckpointReader
{
public:
  /// Throws DamagedCheckpoint, or an InputError if it is unreadable or of a newer format.
  CheckpointReader(const std::filesystem::path &path, const Communicator &communicator);

  /// Each rank names its own cells.
  std::vector<double> read_cells(const GlobalIndex first, const GlobalIndex count) const
  {
    std::vector<double> values;
    agree_on_damage([&] { values = file->read_cells(first, count); });
    return values;
  }

  /// Runs work on the file. If one rank finds it damaged, all throw.
  void read(const std::function<void(const Hdf5File &)> &work) const
  {
    agree_on_damage([&] { work(*file); });
  }

  /// Without the state.
  CheckpointData run;

private:
  void agree_on_damage(const std::function<void()> &work) const;

  const Communicator communicator;
  const std::filesystem::path path;
  std::optional<Hdf5File> file;
};
} // namespace rdmood
