#include <rdmood/restart/checkpoints.h>
#include <rdmood/restart/result.h>
#include <rdmood/restart/state_transfer.h>
#include <rdmood/space/degree_change.h>

namespace rdmood
{
namespace
{
/// Another gas keeps the pressure.
template <int dim>
void change_gas(const Gas<dim> &from, const Gas<dim> &to, const Space<dim> &space,
                const UserText &origin, FieldOf<dim> &state)
{
  for (Index point = 0; point < space.n_points; ++point)
  {
    Primitives<dim> w = from.for_output(to_vector<dim + 2>(state[point]));
    if (w[dim + 1] <= to.least_pressure())
      origin.refuse(text("its flow has a pressure of ", w[dim + 1],
                         ", but this gas needs more than ", to.least_pressure()));
    w[dim + 1] -= to.least_pressure();
    state[point] = to_record(to.state(w));
  }
}
} // namespace

template <int dim>
FieldOf<dim> read_result(const std::filesystem::path &path, const UserText &origin,
                         const Space<dim> &space, const Gas<dim> &gas, std::ostream &log)
{
  const Checkpoints<dim> checkpoints(path, space, gas, !space.mesh.shapes.empty());
  std::string file;
  space.communicator.on_root(
      [&]
      {
        std::error_code unreadable;
        file = is_directory(path, unreadable) ? checkpoints.newest_file() : path;
        if (!std::filesystem::exists(file, unreadable))
          origin.refuse(text("there is no ", file));
      });
  space.communicator.broadcast(file);
  try
  {
    const CheckpointReader reader(file, space.communicator);
    const CheckpointIdentity &saved = reader.run.identity;
    if (const std::string other = checkpoints.other_mesh(saved); !other.empty())
      origin.refuse(text(file, " was written with ", other));
    log << "Starting from " << file << ", of degree " << saved.degree << "." << std::endl;

    const Space<dim> theirs(space.mesh, saved.degree);
    FieldOf<dim> state = StateTransfer<dim>(theirs).read(reader);
    if (saved.gamma != gas.gamma || saved.stiffening_pressure != gas.stiffening_pressure)
      space.communicator.together(
          [&] { change_gas(Gas<dim>(saved.material()), gas, theirs, origin, state); });
    return change_degree(theirs, state, space, gas);
  }
  catch (const DamagedCheckpoint &damage)
  {
    origin.refuse(text(file, " is damaged: ", damage.what()));
  }
}

template FieldOf<1> read_result(const std::filesystem::path &, const UserText &, const Space<1> &,
                                const Gas<1> &, std::ostream &);
template FieldOf<2> read_result(const std::filesystem::path &, const UserText &, const Space<2> &,
                                const Gas<2> &, std::ostream &);
template FieldOf<3> read_result(const std::filesystem::path &, const UserText &, const Space<3> &,
                                const Gas<3> &, std::ostream &);
} // namespace rdmood
