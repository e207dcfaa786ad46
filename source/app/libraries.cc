#include <rdmood/app/detail/launcher.h>
#include <rdmood/app/libraries.h>

#include <deal.II/base/mpi.h>

#include <cstdlib>
#include <map>

namespace rdmood
{
struct Libraries::Implementation
{
  // PETSc would read the real arguments, and answer --help itself.
  std::array<char, 7> name{"rdmood"};
  // Its handlers would take a stop signal for a crash, and removing them undoes nohup.
  std::array<char, 19> no_handlers{"-no_signal_handler"};
  std::array<char, 14> no_files{"-skip_petscrc"};
  std::array<char *, 4> arguments{name.data(), no_handlers.data(), no_files.data(), nullptr};
  int argc = 3;
  char **argv = arguments.data();
  dealii::Utilities::MPI::MPI_InitFinalize mpi{argc, argv, 1};
};

Libraries::Libraries()
{
  std::vector<const char *> names = prepare_for_launcher();
  // deal.II starts PETSc, which rdmood does not use. Its options can trap NaNs, or print and write.
  names.insert(names.end(), {"PETSC_OPTIONS", "PETSC_OPTIONS_YAML"});

  std::map<std::string, std::string> hidden;
  for (const char *name : names)
    if (const char *const value = std::getenv(name); value != nullptr)
    {
      hidden[name] = value;
      unsetenv(name);
    }
  self = std::make_unique<Implementation>();
  for (const auto &[name, value] : hidden)
    setenv(name.c_str(), value.c_str(), 1);
}

Libraries::~Libraries() = default;
} // namespace rdmood
