#pragma once

#include <filesystem>
#include <optional>

#include <rdmood/base/detail/descriptor.h>

namespace rdmood
{
/// Creates the folder, and keeps other runs out of it for the life of this object.
class FolderLock
{
public:
  /// Throws an InputError if another run holds it.
  explicit FolderLock(const std::filesystem::path &folder);
  FolderLock(const FolderLock &) = delete;
  FolderLock &operator=(const FolderLock &) = delete;
  ~FolderLock();

  /// False once the folder has been deleted, or another run has taken it.
  bool is_held();

  /// False on a file system without locks.
  bool keeps_others_out() const { return is_locked; }

private:
  void lock_file();

  std::filesystem::path folder;
  std::filesystem::path file;
  /// Which process on which machine. The file holds it.
  std::string owner;
  std::optional<Descriptor> open_folder;
  std::optional<Descriptor> open_file;
  bool is_locked = false;
};

/// Moves an earlier run's files into a new subfolder previous-N. Returns
/// that subfolder, or an empty path if there was nothing to move.
std::filesystem::path prepare_output_folder(const std::filesystem::path &folder);

/// Throws an InputError if the folder could not be created or written to. Changes nothing.
void check_output_folder(const std::filesystem::path &folder);
} // namespace rdmood
