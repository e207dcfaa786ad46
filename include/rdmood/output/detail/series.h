#pragma once

#include <rdmood/output/vtk_file.h>

#include <filesystem>

namespace rdmood
{
/// Lists the last of these snapshots in solution.pvd, and in walls.pvd if it has walls.
void extend_series(const std::filesystem::path &folder, const std::vector<Snapshot> &series,
                   bool with_walls);

/// Puts on the disk what this rank has written of the snapshots from `first` on.
void sync_series(const std::filesystem::path &folder, const std::vector<Snapshot> &series,
                 std::size_t first, int rank);

/// For each snapshot that is not whole, a file that is missing, empty or cut short.
std::vector<std::string> broken_files(const std::filesystem::path &folder,
                                      const std::vector<Snapshot> &series);
} // namespace rdmood
