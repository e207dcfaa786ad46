#include <rdmood/app/libraries.h>

#include <deal.II/base/mpi.h>

#include <cstdlib>

namespace rdmood
{
struct Libraries::Implementation
{
  // PETSc would read the real arguments, and answer --help itself.
  std::array<char, 7> name{"rdmood"};
  // Its handlers would take a stop signal for a crash, and removing them undoes nohup.
  std::array<char, 19> no_handlers{"-no_signal_handler"};
  std::array<char *, 3> arguments{name.data(), no_handlers.data(), nullptr};
  int argc = 2;
  char **argv = arguments.data();
  dealii::Utilities::MPI::MPI_InitFinalize mpi{argc, argv, 1};
};

Libraries::Libraries()
{
  // Without mpirun, Open MPI would start a daemon and look for network hardware.
  if (std::getenv("OMPI_COMM_WORLD_SIZE") == nullptr && std::getenv("PMIX_RANK") == nullptr &&
      std::getenv("PMI_RANK") == nullptr && std::getenv("SLURM_PROCID") == nullptr)
  {
    setenv("OMPI_MCA_ess_singleton_isolated", "1", 0);
    setenv("OMPI_MCA_pml", "ob1", 0);
    setenv("OMPI_MCA_btl", "self", 0);
    // All such runs would share one temporary folder, and one that ends removes it under another.
    setenv("OMPI_MCA_orte_create_session_dirs", "0", 0);
  }
  self = std::make_unique<Implementation>();
}

Libraries::~Libraries() = default;
} // namespace rdmood
