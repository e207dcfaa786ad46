#pragma once

#include <rdmood/restart/detail/found_checkpoint.h>
#include <rdmood/restart/state_transfer.h>
#include <rdmood/space/detail/loose_cells.h>

namespace rdmood
{
/// The tables in which a checkpoint holds its mesh. doc/restarts.md describes them.
template <int dim>
class StoredMesh
{
public:
  /// Keeps references to both.
  StoredMesh(const DistributedMesh<dim> &mesh, const StateTransfer<dim> &transfer);

  std::vector<CheckpointWriter::Part> parts() const;
  void write(CheckpointWriter &writer) const;

  /// A share of the cells for each rank, with their control values. Nothing if the file is of a
  /// release that stored no mesh. Throws DamagedCheckpoint.
  static std::optional<LooseCells<dim>> read(const CheckpointReader &reader,
                                             const Communicator &communicator);

  /// The coarse cells and the paths of such a share. Throws an InputError if they are damaged.
  static std::vector<std::array<std::uint64_t, 2>> read_names(const FoundCheckpoint &found,
                                                              const Communicator &communicator);

private:
  const DistributedMesh<dim> &mesh;
  const StateTransfer<dim> &transfer;
  /// This rank's rows of the shapes.
  std::vector<double> shapes;
  std::uint64_t first_shape = 0;
  std::uint64_t n_shapes = 0;
};
} // namespace rdmood
