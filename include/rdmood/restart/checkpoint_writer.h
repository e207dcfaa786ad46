#pragma once

#include <rdmood/restart/checkpoint_file.h>
#include <rdmood/restart/checkpoint_header.h>
#include <rdmood/restart/hdf5_file.h>

#include <optional>

namespace rdmood
{
/// All ranks write one checkpoint beside its path. They call everything together, and throw the
/// same RunFailure. Unless it is finished, nothing of it stays.
class CheckpointWriter
{
public:
  /// Only the root's `run` counts, and not its state. Each rank writes the cells from `first_cell`
  /// up to the next rank's.
  CheckpointWriter(const std::filesystem::path &path, const CheckpointData &run,
                   GlobalIndex first_cell, const Communicator &communicator);

  /// The rank's next cells.
  void append(const std::vector<double> &values);

  /// The file is on the disk, and has been read back, before the root runs `before_rename`.
  void finish(const std::function<void()> &before_rename);

private:
  /// The root removes it at the end.
  struct PartialFile
  {
    ~PartialFile();
    std::filesystem::path path;
    bool is_removed;
  };

  void attempt(const std::function<void()> &work) const;

  const Communicator communicator;
  const std::filesystem::path path;
  const PartialFile partial;
  std::optional<Hdf5File> file;
  std::uint64_t cell_bytes;
  GlobalIndex first_cell;
  Checksum written;
};
} // namespace rdmood
