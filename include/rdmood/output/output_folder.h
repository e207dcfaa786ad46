#pragma once

#include <filesystem>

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

private:
  int descriptor = -1;
};

/// Moves an earlier run's files into a new subfolder previous-N. Returns
/// that subfolder, or an empty path if there was nothing to move.
std::filesystem::path prepare_output_folder(const std::filesystem::path &folder);

/// Throws an InputError if the folder could not be created or written to. Changes nothing.
void check_output_folder(const std::filesystem::path &folder);
} // namespace rdmood
