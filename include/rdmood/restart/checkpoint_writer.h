#pragma once

#include <rdmood/base/detail/descriptor.h>
#include <rdmood/restart/checkpoint_file.h>
#include <rdmood/restart/checkpoint_header.h>
#include <rdmood/restart/hdf5_file.h>

#include <optional>

namespace rdmood
{
/// All ranks write one checkpoint beside its path: the root lays it out, and each fills its own
/// rows. They call everything together, and throw the same RunFailure. Unless it is finished,
/// nothing of it stays.
class CheckpointWriter
{
public:
  /// Each rank writes a table's rows from `first_row` up to the next rank's.
  struct Part
  {
    TableLayout layout;
    std::uint64_t first_row;
    Checksum written = {};
    /// Where the table starts in the file.
    std::uint64_t offset = 0;
  };

  /// Only the root's `run` counts, and not its state. That is the first part, from `first_cell` on.
  CheckpointWriter(const std::filesystem::path &path, const CheckpointData &run,
                   GlobalIndex first_cell, const Communicator &communicator,
                   const std::vector<Part> &more = {});

  /// The rank's next rows of a table.
  void append(const std::vector<double> &values, const std::string &table = "state")
  {
    append(table, {reinterpret_cast<const char *>(values.data()), sizeof(double) * values.size()});
  }
  void append(const std::string &table, std::string_view bytes);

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

  void lay_out(const CheckpointData &run);
  void attempt(const std::function<void()> &work) const;

  const Communicator communicator;
  const std::filesystem::path path;
  const PartialFile partial;
  std::optional<Descriptor> file;
  std::vector<Part> parts;
};
} // namespace rdmood
