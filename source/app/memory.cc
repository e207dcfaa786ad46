#include <rdmood/app/memory.h>
#include <rdmood/element/lattice.h>

#include <fstream>
#include <iomanip>
#include <optional>
#include <sys/resource.h>
#include <unistd.h>
#ifdef __GLIBC__
#include <malloc.h>
#endif

namespace rdmood
{
namespace
{
/// The size after a label in one of Linux's status files.
std::optional<double> listed_bytes(const char *file, const std::string &label)
{
  std::ifstream list(file);
  for (std::string word; list >> word;)
    if (double kibibytes = 0; word == label && list >> kibibytes)
      return 1024 * kibibytes;
  return std::nullopt;
}

double available_on_this_machine()
{
  const double installed =
      static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(getpagesize());
  double bytes = listed_bytes("/proc/meminfo", "MemAvailable:").value_or(installed);
  for (const char *limit_file :
       {"/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes"})
    if (double limit = 0; std::ifstream(limit_file) >> limit)
      bytes = std::min(bytes, limit);
  return bytes;
}
} // namespace

double estimated_points(const Settings &settings, const double n_cells)
{
  const int degree = settings.scheme.degree;
  return n_cells * (settings.mesh.dimension() == 1 ? degree : 0.5 * degree * degree);
}

double estimated_bytes(const Settings &settings, const double n_cells)
{
  // The mesh, its batches and the buffers of a checkpoint; then 32 bytes for each field.
  const SchemeSettings &scheme = settings.scheme;
  const double per_cell = 800 + 110. * n_control_points(settings.mesh.dimension(), scheme.degree);
  const int n_fields =
      scheme.stepping == TimeStepping::deferred_correction ? 5 + 4 * scheme.time_nodes : 12;
  return per_cell * n_cells + 32. * n_fields * estimated_points(settings, n_cells);
}

double available_bytes(const Communicator &communicator)
{
  MPI_Comm machine = MPI_COMM_NULL;
  MPI_Comm_split_type(communicator.handle(), MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
  const int ranks_here = Communicator(machine).size();
  MPI_Comm_free(&machine);
  return communicator.sum(available_on_this_machine() / ranks_here);
}

double peak_bytes()
{
  // The peak from getrusage includes that of the process that started this one.
  if (const auto own = listed_bytes("/proc/self/status", "VmHWM:"))
    return *own;
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  return 1024 * static_cast<double>(usage.ru_maxrss);
}

void release_freed_memory()
{
#ifdef __GLIBC__
  malloc_trim(0);
#endif
}

std::string as_size(const double bytes)
{
  return bytes < 1e9 ? text(std::setprecision(3), bytes / 1e6, " MB")
                     : text(std::setprecision(3), bytes / 1e9, " GB");
}
} // namespace rdmood
