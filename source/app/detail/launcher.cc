#include <rdmood/app/detail/launcher.h>
#include <rdmood/base/errors.h>

#include <array>
#include <cstdlib>
#include <mpi.h>

namespace rdmood
{
namespace
{
struct Launcher
{
  /// The variable in which it gives the number of its processes.
  const char *count;
  const char *name;
};

/// One may run inside another, so srun comes last.
constexpr std::array<Launcher, 3> launchers{{{"OMPI_COMM_WORLD_SIZE", "Open MPI's mpirun"},
                                             {"PMI_SIZE", "The mpiexec of MPICH or Intel MPI"},
                                             {"SLURM_STEP_NUM_TASKS", "srun"}}};

bool is_in_environment(const char *name)
{
  return std::getenv(name) != nullptr;
}

/// Under srun, Open MPI needs PMIx unless it was built with one of Slurm's older interfaces.
bool mpi_has_older_slurm_interface()
{
  int level = 0;
  int index = 0;
  if (MPI_T_init_thread(MPI_THREAD_SINGLE, &level) != MPI_SUCCESS)
    return true;
  // It stays open: MPI is about to load the same components.
  return MPI_T_cvar_get_index("pmix_s1_priority", &index) == MPI_SUCCESS ||
         MPI_T_cvar_get_index("pmix_s2_priority", &index) == MPI_SUCCESS ||
         MPI_T_cvar_get_index("pmix_cray_priority", &index) == MPI_SUCCESS;
}

std::string mpi_name()
{
  std::array<char, MPI_MAX_LIBRARY_VERSION_STRING> version{};
  int length = 0;
  MPI_Get_library_version(version.data(), &length);
  const std::string whole = version.data();
  return whole.substr(0, whole.find_first_of(",\n"));
}
} // namespace

std::vector<const char *> prepare_for_launcher()
{
  if (is_in_environment("OMPI_COMM_WORLD_SIZE") || is_in_environment("PMIX_RANK"))
    return {};
  if (is_in_environment("SLURM_STEP_ID") ? mpi_has_older_slurm_interface()
                                         : is_in_environment("FLUX_TASK_RANK"))
    return {};
  // Open MPI would start a daemon, and look for network hardware.
  setenv("OMPI_MCA_ess_singleton_isolated", "1", 0);
  setenv("OMPI_MCA_pml", "ob1", 0);
  setenv("OMPI_MCA_btl", "self", 0);
  // All such runs would share one temporary folder, and one that ends removes it under another.
  setenv("OMPI_MCA_orte_create_session_dirs", "0", 0);
  // These would make it abort.
  return {"SLURM_STEP_ID", "SLURM_NODELIST"};
}

void check_launcher(const int n_ranks)
{
  for (const Launcher &launcher : launchers)
    if (const char *const count = std::getenv(launcher.count); count != nullptr)
    {
      if (n_ranks > 1 || std::atoi(count) <= 1)
        return;
      // srun --mpi=pmi2 sets the variable of the other family too.
      const bool is_srun = is_in_environment("SLURM_STEP_NUM_TASKS") &&
                           (&launcher == &launchers.back() || is_in_environment("PMI_JOBID"));
      throw InputError(
          text(is_srun ? "srun" : launcher.name, " started ", count,
               " processes, but each would run alone: this launcher does not match ", mpi_name(),
               ", which rdmood was built with. Use that MPI's own mpirun, or srun --mpi=pmix. To "
               "run them apart, set ",
               launcher.count, "=1."));
    }
}
} // namespace rdmood
