#include <rdmood/mesh/formats/geo_size.h>

#include <gmsh.h>

#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <csignal>

namespace rdmood
{
namespace
{
/// The ratio of cell sizes between trials.
constexpr double step = 4;
constexpr int most_trials = 16;

/// Enough for the count to grow as it will go on to.
constexpr double enough_cells = 2000;
constexpr unsigned int most_seconds = 3;

double mesh_and_count(const int dim, const double size_factor)
{
  gmsh::model::mesh::clear();
  gmsh::option::setNumber("Mesh.MeshSizeFactor", size_factor);
  gmsh::model::mesh::generate(dim);
  const auto count = [](const std::string &kind)
  {
    double number = 0;
    gmsh::option::getNumber("Mesh.Nb" + kind, number);
    return number;
  };
  return dim == 2 ? count("Triangles") + 2 * count("Quadrangles")
                  : count("Tetrahedra") + 2 * count("Pyramids") + 3 * count("Prisms") +
                        6 * count("Hexahedra");
}

/// Writes an estimate after each trial.
void try_sizes(const int dim, const int channel)
{
  double wanted = 1;
  gmsh::option::getNumber("Mesh.MeshSizeFactor", wanted);
  gmsh::option::setNumber("Mesh.FlexibleTransfinite", 1);
  gmsh::option::setNumber("Mesh.ElementOrder", 1);
  gmsh::option::setNumber("Mesh.Optimize", 0);
  gmsh::option::setNumber("Mesh.OptimizeNetgen", 0);
  double coarser = 0;
  for (int steps_left = most_trials; steps_left > 0; --steps_left)
  {
    const double cells = mesh_and_count(dim, wanted * std::pow(step, steps_left));
    const double growth = coarser > 0 ? std::clamp(cells / coarser, 1., std::pow(step, dim)) : 1;
    const double estimate = cells * std::pow(growth, steps_left);
    if (write(channel, &estimate, sizeof(estimate)) < 0 || (cells > enough_cells && growth > 2))
      return;
    coarser = cells;
  }
}
} // namespace

double estimate_cells_of_model(const int dim)
{
  // In a child process, so that the trials cannot change the real mesh, hang, or crash the run.
  std::array<int, 2> channel{};
  if (pipe(channel.data()) != 0)
    return 0;
  const pid_t child = fork();
  if (child == 0)
  {
    for (int number = 1; number < NSIG; ++number)
      std::signal(number, SIG_DFL);
    sigset_t none;
    sigemptyset(&none);
    sigprocmask(SIG_SETMASK, &none, nullptr);
    close(STDOUT_FILENO);
    close(STDERR_FILENO);
    alarm(most_seconds);
    try
    {
      try_sizes(dim, channel[1]);
    }
    catch (...)
    {
      _exit(1);
    }
    _exit(0);
  }
  close(channel[1]);
  double estimate = 0;
  while (read(channel[0], &estimate, sizeof(estimate)) > 0)
    ;
  close(channel[0]);
  if (child > 0)
    waitpid(child, nullptr, 0);
  return estimate;
}
} // namespace rdmood
