#include <rdmood/base/errors.h>
#include <rdmood/restart/checkpoints.h>
#include <rdmood/restart/state_transfer.h>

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

bool root_finds(const fs::path &path, const Communicator &communicator)
{
  bool is_there = false;
  communicator.on_root([&] { is_there = fs::exists(path); });
  return communicator.max(is_there ? 1 : 0) > 0;
}
} // namespace

template <int dim>
Checkpoints<dim>::Checkpoints(const fs::path &folder, const Space<dim> &space,
                              const EquationOfState &material, const bool follows_curves)
    : space(space), newest(folder / newest_name), previous(folder / previous_name),
      mesh_sums(space.mesh), identity{dim,
                                      space.lattice.degree,
                                      material.gamma,
                                      space.mesh.n_global,
                                      fingerprint(space.mesh),
                                      mesh_sums.values,
                                      follows_curves,
                                      material.stiffening_pressure,
                                      space.mesh.symmetry()}
{
}

template <int dim>
void Checkpoints<dim>::save(const FieldOf<dim> &state, const Clock &clock, const RunRecord &record)
{
  const StateTransfer<dim> transfer(space);
  CheckpointWriter writer(newest, {identity, clock, record, {}}, transfer.first_cell(),
                          space.communicator);
  transfer.write(state, writer);
  writer.finish(
      [&]
      {
        if (fs::exists(newest))
          fs::rename(newest,
                     newest_is_damaged ? newest.parent_path() / "checkpoint.damaged.h5" : previous);
        newest_is_damaged = false;
      });
}

template <int dim>
std::string Checkpoints<dim>::other_mesh(const CheckpointIdentity &saved) const
{
  if (saved.dimension != dim || saved.cells != identity.cells ||
      saved.mesh_fingerprint != identity.mesh_fingerprint ||
      !(saved.mesh_sums.empty() || mesh_sums.agree_with(saved.mesh_sums)))
    return text("another mesh, of ", saved.cells, " cells",
                saved.follows_curves && !identity.follows_curves ? ", with curved boundaries" : "");
  return "";
}

template <int dim>
void Checkpoints<dim>::check_identity(const CheckpointIdentity &saved, const fs::path &path) const
{
  const auto refuse = [&](const std::string &difference)
  {
    throw InputError(text("Cannot resume from ", path.string(), ": it was written with ",
                          difference, ". Restore that, or start afresh without --resume."));
  };
  if (const std::string other = other_mesh(saved); !other.empty())
    refuse(other);
  if (saved.degree != identity.degree)
    refuse(text("degree ", saved.degree));
  if (saved.gamma != identity.gamma)
    refuse(text("Gamma = ", saved.gamma));
  if (saved.stiffening_pressure != identity.stiffening_pressure)
    refuse(text("Stiffening pressure = ", saved.stiffening_pressure));
  if (saved.symmetry != identity.symmetry)
    refuse(text("Symmetry = ", symmetry_names.at(static_cast<int>(saved.symmetry))));
}

template <int dim>
std::optional<typename Checkpoints<dim>::Restart> Checkpoints<dim>::load()
{
  std::string note;
  for (const fs::path &path : {newest, previous})
    try
    {
      if (!root_finds(path, space.communicator))
        continue;
      const CheckpointReader reader(path, space.communicator);
      const Clock &clock = reader.run.clock;
      check_identity(reader.run.identity, path);
      return Restart{StateTransfer<dim>(space).read(reader), clock, reader.run.record,
                     text(note, "Resuming from ", path.string(),
                          clock.steady.degree > 0 ? " at iteration " : " at t = ", clock.time,
                          ".")};
    }
    catch (const DamagedCheckpoint &damage)
    {
      note += text(path.string(), " is damaged: ", damage.what(), ". ");
      newest_is_damaged = true;
    }
    catch (const std::bad_alloc &)
    {
      // One of several ranks cannot tell the others.
      if (space.communicator.size() > 1)
        throw;
      throw RunFailure(text("The memory ran out while reading ", path.string(),
                            ". Resume with more memory; no file has changed."));
    }
  if (!note.empty())
    throw InputError(note + "There is no whole checkpoint; start afresh without --resume.");
  return std::nullopt;
}

bool has_straight_checkpoint(const fs::path &folder, const Communicator &communicator)
{
  for (const char *name : {newest_name, previous_name})
    try
    {
      return !CheckpointReader(folder / name, communicator).run.identity.follows_curves;
    }
    catch (const std::runtime_error &)
    {
      // Loading it will say what is wrong.
    }
  return false;
}

template class Checkpoints<1>;
template class Checkpoints<2>;
template class Checkpoints<3>;
} // namespace rdmood
