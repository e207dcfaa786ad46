#include <rdmood/app/memory_limits.h>

#include <gtest/gtest.h>

#include <fstream>
#include <map>
#include <unistd.h>

using namespace rdmood;

namespace
{
/// On a machine with 1024000 free bytes and these files.
double room_with(std::map<std::string, std::string> files)
{
  const std::filesystem::path root = testing::TempDir() + "machine-" + std::to_string(getpid());
  files["proc/meminfo"] = "MemTotal: 4000 kB\nMemAvailable: 1000 kB\n";
  for (const auto &[name, content] : files)
  {
    std::filesystem::create_directories((root / name).parent_path());
    std::ofstream(root / name) << content;
  }
  const double bytes = shared_memory_room(root).bytes;
  std::filesystem::remove_all(root);
  return bytes;
}

constexpr const char *version_2 = "30 24 0:26 / /sys/fs/cgroup rw shared:4 - cgroup2 cgroup2 rw\n";
} // namespace

TEST(app_memory_limits, without_a_limit_the_free_memory_counts)
{
  EXPECT_EQ(room_with({}), 1024000);
  EXPECT_EQ(room_with({{"proc/self/cgroup", "0::/job\n"},
                       {"proc/self/mountinfo", version_2},
                       {"sys/fs/cgroup/job/memory.max", "max\n"}}),
            1024000);
}

TEST(app_memory_limits, a_limit_above_the_own_group_counts_less_what_is_held)
{
  EXPECT_EQ(room_with({{"proc/self/cgroup", "0::/slurm/job/step\n"},
                       {"proc/self/mountinfo", version_2},
                       {"sys/fs/cgroup/slurm/other/memory.max", "10\n"},
                       {"sys/fs/cgroup/slurm/job/memory.max", "5000\n"},
                       {"sys/fs/cgroup/slurm/job/memory.current", "1500\n"},
                       {"sys/fs/cgroup/slurm/job/memory.stat",
                        "anon 1000\ninactive_file 300\nactive_file 200\n"},
                       {"sys/fs/cgroup/slurm/job/step/memory.max", "4500\n"}}),
            4000);
}

TEST(app_memory_limits, version_1_in_a_container_that_mounts_its_own_group)
{
  EXPECT_EQ(
      room_with(
          {{"proc/self/cgroup", "5:cpu:/elsewhere\n4:memory:/docker/a/job\n0::/\n"},
           {"proc/self/mountinfo",
            "31 22 0:28 / /sys/fs/cgroup/cpu rw - cgroup cgroup rw,cpu\n"
            "32 22 0:29 /docker/a /sys/fs/cgroup/memory rw - cgroup cgroup rw,memory\n"},
           {"sys/fs/cgroup/memory/memory.limit_in_bytes", "9223372036854771712\n"},
           {"sys/fs/cgroup/memory/job/memory.limit_in_bytes", "7000\n"},
           {"sys/fs/cgroup/memory/job/memory.usage_in_bytes", "900\n"},
           {"sys/fs/cgroup/memory/job/memory.stat", "inactive_file 1\ntotal_inactive_file 400\n"}}),
      6500);
}
