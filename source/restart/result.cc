#include <rdmood/restart/checkpoints.h>
#include <rdmood/restart/result.h>
#include <rdmood/space/degree_change.h>

namespace rdmood
{
template <int dim>
Field read_result(const std::filesystem::path &path, const UserText &origin,
                  const Space<dim> &space, const Gas<dim> &gas, std::ostream &log)
{
  const Checkpoints<dim> checkpoints(path, space, gas.gamma, !space.mesh.shapes.empty());
  std::filesystem::path file;
  CheckpointData data;
  space.communicator.on_root(
      [&]
      {
        std::error_code unreadable;
        file = is_directory(path, unreadable) ? checkpoints.newest_file() : path;
        if (!exists(file, unreadable))
          origin.refuse(text("there is no ", file.string()));
        try
        {
          data = read_checkpoint_file(file);
          if (const std::string other = checkpoints.other_mesh(data); !other.empty())
            origin.refuse(text(file.string(), " was written with ", other));
        }
        catch (const DamagedCheckpoint &damage)
        {
          origin.refuse(text(file.string(), " is damaged: ", damage.what()));
        }
      });
  const auto degree = static_cast<int>(space.communicator.max(data.identity.degree));
  const double gamma = space.communicator.max(data.identity.gamma);
  log << "Starting from " << file.string() << ", of degree " << degree << "." << std::endl;

  const Space<dim> theirs(space.mesh, degree);
  Field state = Checkpoints<dim>(path, theirs, gamma).scatter(data.state);
  // Another gas keeps the pressure.
  for (Index point = 0; gamma != gas.gamma && point < theirs.n_points; ++point)
    state[point] =
        to_record(gas.state(Gas<dim>{gamma}.primitives(to_vector<dim + 2>(state[point]))));
  return change_degree(theirs, state, space, gas);
}

template Field read_result(const std::filesystem::path &, const UserText &, const Space<1> &,
                           const Gas<1> &, std::ostream &);
template Field read_result(const std::filesystem::path &, const UserText &, const Space<2> &,
                           const Gas<2> &, std::ostream &);
} // namespace rdmood
