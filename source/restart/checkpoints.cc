#include <rdmood/base/errors.h>
#include <rdmood/base/files.h>
#include <rdmood/restart/checkpoints.h>

#include <boost/crc.hpp>

#include <ostream>

namespace rdmood
{
namespace
{
namespace fs = std::filesystem;

constexpr const char *newest_name = "checkpoint.h5";
constexpr const char *previous_name = "checkpoint.previous.h5";

/// The sum of a checksum of each cell, which no partition changes.
template <int dim>
std::uint64_t fingerprint(const DistributedMesh<dim> &mesh)
{
  std::uint64_t sum = 0;
  for (Index c = 0; c < mesh.n_owned; ++c)
  {
    boost::crc_32_type crc;
    crc.process_bytes(&mesh.cells[c].id, sizeof(GlobalIndex));
    for (const MeshVertex<dim> &vertex : mesh.cells[c].vertices)
    {
      crc.process_bytes(&vertex.periodic_id, sizeof(GlobalIndex));
      // Single precision, since builds for other processors may round the last bit differently.
      for (const double coordinate : vertex.position.entries)
      {
        const auto rounded = static_cast<float>(std::abs(coordinate) < 1e-13 ? 0 : coordinate);
        crc.process_bytes(&rounded, sizeof(rounded));
      }
    }
    sum += crc.checksum();
  }
  MPI_Allreduce(MPI_IN_PLACE, &sum, 1, MPI_UINT64_T, MPI_SUM, mesh.communicator.handle());
  return sum;
}

template <int dim>
std::vector<GlobalIndex> cell_ids(const DistributedMesh<dim> &mesh, const std::size_t count)
{
  std::vector<GlobalIndex> ids(count);
  for (std::size_t cell = 0; cell < count; ++cell)
    ids[cell] = mesh.cells[cell].id;
  return ids;
}
} // namespace

template <int dim>
Checkpoints<dim>::Checkpoints(const fs::path &folder, const Space<dim> &space, const double gamma,
                              const bool follows_curves)
    : space(space), newest(folder / newest_name), previous(folder / previous_name),
      mesh_sums(space.mesh), identity{dim,
                                      space.lattice.degree,
                                      gamma,
                                      space.mesh.n_global,
                                      fingerprint(space.mesh),
                                      mesh_sums.values,
                                      follows_curves}
{
}

template <int dim>
void Checkpoints<dim>::save(const Field &state, const Clock &clock, const RunRecord &record)
{
  const Communicator &communicator = space.communicator;
  const std::size_t block = std::size_t(space.lattice.size) * (dim + 2);
  CheckpointData data{identity, clock, record, {}};
  {
    std::vector<double> values;
    values.reserve(block * space.mesh.n_owned);
    for (Index cell = 0; cell < space.mesh.n_owned; ++cell)
      for (int i = 0; i < space.lattice.size; ++i)
        for (int c = 0; c < dim + 2; ++c)
          values.push_back(state[space.points(cell)[i]][c]);
    values = communicator.gather(std::move(values));
    const auto ids = communicator.gather(cell_ids(space.mesh, space.mesh.n_owned));
    data.state.resize(values.size());
    for (std::size_t cell = 0; cell < ids.size(); ++cell)
      std::copy_n(&values[block * cell], block, &data.state[block * ids[cell]]);
  }

  const auto keep_the_old_one = [&]
  {
    if (fs::exists(newest))
      fs::rename(newest,
                 newest_is_damaged ? newest.parent_path() / "checkpoint.damaged.h5" : previous);
    newest_is_damaged = false;
  };
  communicator.on_root(
      [&] { write_file_durably(newest, encode_checkpoint(std::move(data)), keep_the_old_one); });
}

template <int dim>
std::string Checkpoints<dim>::other_mesh(const CheckpointData &data) const
{
  const CheckpointIdentity &saved = data.identity;
  if (saved.dimension != dim || saved.cells != identity.cells ||
      saved.mesh_fingerprint != identity.mesh_fingerprint ||
      !(saved.mesh_sums.empty() || mesh_sums.agree_with(saved.mesh_sums)))
    return text("another mesh, of ", saved.cells, " cells",
                saved.follows_curves && !identity.follows_curves ? ", with curved boundaries" : "");
  if (saved.degree < 1 || saved.degree > max_degree ||
      data.state.size() != saved.cells * n_control_points(dim, saved.degree) * (dim + 2))
    throw DamagedCheckpoint("its state has the wrong size");
  return "";
}

template <int dim>
void Checkpoints<dim>::check_identity(const CheckpointData &data, const fs::path &path) const
{
  const CheckpointIdentity &saved = data.identity;
  const auto refuse = [&](const std::string &difference)
  {
    throw InputError(text("Cannot resume from ", path.string(), ": it was written with ",
                          difference, ". Restore that, or start afresh without --resume."));
  };
  if (const std::string other = other_mesh(data); !other.empty())
    refuse(other);
  if (saved.degree != identity.degree)
    refuse(text("degree ", saved.degree));
  if (saved.gamma != identity.gamma)
    refuse(text("Gamma = ", saved.gamma));
}

template <int dim>
std::optional<CheckpointData> Checkpoints<dim>::read_newest(std::string &note)
{
  for (const fs::path &path : {newest, previous})
    try
    {
      if (!fs::exists(path))
        continue;
      CheckpointData data = read_checkpoint_file(path);
      check_identity(data, path);
      note +=
          text("Resuming from ", path.string(),
               data.clock.steady.degree > 0 ? " at iteration " : " at t = ", data.clock.time, ".");
      return data;
    }
    catch (const DamagedCheckpoint &damage)
    {
      note += text(path.string(), " is damaged: ", damage.what(), ". ");
      newest_is_damaged = true;
    }
    catch (const std::bad_alloc &)
    {
      throw RunFailure(text("The memory ran out while reading ", path.string(),
                            ". Resume with more memory; no file has changed."));
    }
  if (!note.empty())
    throw InputError(note + "There is no whole checkpoint; start afresh without --resume.");
  return std::nullopt;
}

template <int dim>
Field Checkpoints<dim>::scatter(const std::vector<double> &values) const
{
  const Communicator &communicator = space.communicator;
  const std::size_t block = std::size_t(space.lattice.size) * (dim + 2);
  std::vector<std::vector<GlobalIndex>> requests(communicator.size());
  requests[0] = cell_ids(space.mesh, space.mesh.cells.size());
  requests = communicator.all_to_all(requests);

  std::vector<std::vector<double>> replies(communicator.size());
  for (int rank = 0; rank < communicator.size(); ++rank)
    for (const GlobalIndex id : requests[rank])
      replies[rank].insert(replies[rank].end(), &values[block * id], &values[block * id] + block);
  replies = communicator.all_to_all(replies);

  Field state = space.make_field();
  const double *next = replies[0].data();
  for (Index cell = 0; cell < space.mesh.cells.size(); ++cell)
    for (int i = 0; i < space.lattice.size; ++i, next += dim + 2)
      state[space.points(cell)[i]] = to_record(to_vector<dim + 2>(next));
  return state;
}

template <int dim>
std::optional<typename Checkpoints<dim>::Restart> Checkpoints<dim>::load()
{
  const Communicator &communicator = space.communicator;
  std::string note;
  std::optional<CheckpointData> data;
  communicator.on_root([&] { data = read_newest(note); });
  communicator.broadcast(note);
  if (note.empty())
    return std::nullopt;

  // Only the root writes the record, so only the root needs it.
  CheckpointData whole = data ? std::move(*data) : CheckpointData();
  std::vector<Clock> clock{whole.clock};
  communicator.broadcast(clock);
  std::vector<std::size_t> n_snapshots{whole.record.snapshots.size()};
  communicator.broadcast(n_snapshots);
  whole.record.snapshots.resize(n_snapshots[0]);
  return Restart{scatter(whole.state), clock[0], whole.record, note};
}

bool has_straight_checkpoint(const fs::path &folder, const Communicator &communicator)
{
  bool is_straight = false;
  for (const char *name : {newest_name, previous_name})
    try
    {
      is_straight =
          communicator.is_root() && !read_checkpoint_file(folder / name).identity.follows_curves;
      break;
    }
    catch (const std::exception &)
    {
      // Loading it will say what is wrong.
    }
  return communicator.max(is_straight ? 1 : 0) > 0;
}

template class Checkpoints<1>;
template class Checkpoints<2>;
} // namespace rdmood
