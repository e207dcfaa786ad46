#include <rdmood/app/memory_limits.h>

#include <algorithm>
#include <cmath>
#include <fstream>
#include <iterator>
#include <sstream>
#include <sys/resource.h>
#include <unistd.h>
#include <vector>

namespace rdmood
{
namespace
{
namespace fs = std::filesystem;

/// What a version of control groups calls things.
struct GroupNames
{
  const char *file_system;
  /// Empty in version 2, which has one hierarchy for all.
  std::string controller;
  const char *limit;
  const char *usage;
  std::string statistics_prefix;
};

bool lists(const std::string &list, const std::string &item)
{
  return ("," + list + ",").find("," + item + ",") != std::string::npos;
}

/// The process's group, from lines such as "4:memory:/slurm/job_7".
std::optional<fs::path> own_group(const fs::path &root, const GroupNames &names)
{
  std::ifstream groups(root / "proc/self/cgroup");
  std::string number;
  std::string controllers;
  std::string path;
  while (std::getline(groups, number, ':') && std::getline(groups, controllers, ':') &&
         std::getline(groups, path))
    if (lists(controllers, names.controller))
      return path;
  return std::nullopt;
}

/// The folders of that group and of those above it, as far as they are mounted.
std::vector<fs::path> group_folders(const fs::path &root, const GroupNames &names)
{
  std::vector<fs::path> folders;
  const std::optional<fs::path> group = own_group(root, names);
  std::ifstream mounts(root / "proc/self/mountinfo");
  for (std::string line; group && std::getline(mounts, line);)
  {
    // Id, parent, device, mounted group, mount point, ..., file system, source, options.
    std::istringstream in(line);
    const std::vector<std::string> words(std::istream_iterator<std::string>(in), {});
    if (words.size() < 10 || words[words.size() - 3] != names.file_system ||
        !(names.controller.empty() || lists(words.back(), names.controller)))
      continue;
    folders.push_back(root / fs::path(words[4]).relative_path());
    for (const fs::path &part : group->lexically_relative(words[3]))
    {
      if (part == "..")
        break;
      folders.push_back(folders.back() / part);
    }
  }
  return folders;
}

double room_in_group(const fs::path &folder, const GroupNames &names)
{
  double limit = 0;
  if (!(std::ifstream(folder / names.limit) >> limit))
    return INFINITY;
  double used = 0;
  std::ifstream(folder / names.usage) >> used;
  // Cached files count as used, but give way.
  for (const char *cache : {"active_file", "inactive_file"})
    used -= listed_number(folder / "memory.stat", names.statistics_prefix + cache).value_or(0);
  return limit - std::max(used, 0.);
}

void tighten(MemoryRoom &room, const double bytes, const char *limit)
{
  if (bytes < room.bytes)
    room = {std::max(bytes, 0.), limit};
}
} // namespace

std::optional<double> listed_number(const fs::path &file, const std::string &label)
{
  std::ifstream list(file);
  for (std::string word; list >> word;)
    if (double number = 0; word == label && list >> number)
      return number;
  return std::nullopt;
}

MemoryRoom shared_memory_room(const fs::path &root)
{
  const double installed =
      static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(getpagesize());
  const auto kibibytes = listed_number(root / "proc/meminfo", "MemAvailable:");
  MemoryRoom room{kibibytes ? 1024 * *kibibytes : installed, ""};
  for (const GroupNames &names :
       {GroupNames{"cgroup", "memory", "memory.limit_in_bytes", "memory.usage_in_bytes", "total_"},
        GroupNames{"cgroup2", "", "memory.max", "memory.current", ""}})
    for (const fs::path &folder : group_folders(root, names))
      tighten(room, room_in_group(folder, names), " within the job's or container's limit");
  return room;
}

MemoryRoom own_memory_room()
{
  MemoryRoom room{INFINITY, ""};
  const auto apply = [&](const auto resource, const char *usage, const char *name)
  {
    if (rlimit limit{}; getrlimit(resource, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY)
      tighten(room,
              static_cast<double>(limit.rlim_cur) -
                  1024 * listed_number("/proc/self/status", usage).value_or(0),
              name);
  };
  apply(RLIMIT_AS, "VmSize:", " within ulimit -v");
  apply(RLIMIT_DATA, "VmData:", " within ulimit -d");
  return room;
}
} // namespace rdmood
