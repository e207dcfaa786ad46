#pragma once

#include <rdmood/restart/checkpoint_reader.h>
#include <rdmood/restart/checkpoint_writer.h>
#include <rdmood/space/space.h>

namespace rdmood
{
/// Moves a state between the ranks that own its cells and a checkpoint, where the cells are in the
/// order of their ids. Each rank reads and writes one stretch of the file, a piece at a time.
template <int dim>
class StateTransfer
{
public:
  explicit StateTransfer(const Space<dim> &space, std::size_t piece_bytes = 1 << 22);

  /// Of this rank's stretch.
  GlobalIndex first_cell() const { return piece(0).first; }

  void write(const FieldOf<dim> &state, CheckpointWriter &writer) const;

  /// With the ghosts.
  FieldOf<dim> read(const CheckpointReader &reader) const;

private:
  /// The first cell that this rank reads or writes in a round, and their number.
  std::pair<GlobalIndex, GlobalIndex> piece(GlobalIndex round) const;

  /// The first `count` cells, by the round in which they travel.
  std::vector<std::vector<Index>> by_round(Index count) const;

  const Space<dim> &space;
  std::size_t values_per_cell;
  GlobalIndex stretch;
  GlobalIndex piece_size;
};
} // namespace rdmood
