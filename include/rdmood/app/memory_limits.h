#pragma once

#include <filesystem>
#include <optional>
#include <string>

namespace rdmood
{
/// How much more memory a limit allows.
struct MemoryRoom
{
  double bytes;
  /// As a message would go on after "is available"; empty for the machine itself.
  std::string limit;
};

/// For all processes of this job on this machine: the free memory, within the limits of the
/// process's control group and of those above it. `root` is where /proc and /sys are found.
MemoryRoom shared_memory_room(const std::filesystem::path &root = "/");

/// For this process alone, within `ulimit -v` and `ulimit -d`; infinite without them.
MemoryRoom own_memory_room();

/// The number after a label in one of Linux's status files.
std::optional<double> listed_number(const std::filesystem::path &file, const std::string &label);
} // namespace rdmood
