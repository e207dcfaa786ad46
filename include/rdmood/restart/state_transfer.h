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
  explicit StateTransfer(const Space<dim> &space, std::size_t piece_bytes = 1 << 22)
      : space(space), values_per_cell(std::size_t(space.lattice.size) * (dim + 2)),
        stretch((space.mesh.n_global - 1) / space.communicator.size() + 1),
        piece_size(piece_bytes / (values_per_cell * sizeof(double)) + 1)
  {
  }

  /// Of this rank's stretch.
  GlobalIndex first_cell() const { return piece(0).first; }

  void write(const FieldOf<dim> &state, CheckpointWriter &writer) const;
  /// Any table with a row for each cell. fill(cell, rows) appends one to a vector of numbers.
  template <typename Number, typename Fill>
  void write(const std::string &table, std::size_t row_size, const Fill &fill,
             CheckpointWriter &writer) const;
  int writing_rank(const Index cell) const { return space.mesh.cells[cell].id / stretch; }

  /// With the ghosts.
  FieldOf<dim> read(const CheckpointReader &reader) const;

  /// Any table with a row for each cell. take(cell, row) gets those of the first `n_cells`.
  template <typename Number, typename Take>
  void read(const TableLayout &table, Index n_cells, const Take &take,
            const CheckpointReader &reader) const;

private:
  /// The first cell that this rank reads or writes in a round, and their number.
  std::pair<GlobalIndex, GlobalIndex> piece(const GlobalIndex round) const
  {
    const GlobalIndex start = stretch * space.communicator.rank();
    const GlobalIndex end = std::min(start + stretch, space.mesh.n_global);
    const GlobalIndex first = std::min(start + round * piece_size, end);
    return {first, std::min(piece_size, end - first)};
  }

  /// The first `count` cells, by the round in which they travel.
  std::vector<std::vector<Index>> by_round(const Index count) const
  {
    std::vector<std::vector<Index>> rounds((stretch - 1) / piece_size + 1);
    for (Index cell = 0; cell < count; ++cell)
      rounds[space.mesh.cells[cell].id % stretch / piece_size].push_back(cell);
    return rounds;
  }

  const Space<dim> &space;
  std::size_t values_per_cell;
  GlobalIndex stretch;
  GlobalIndex piece_size;
};

template <int dim>
template <typename Number, typename Fill>
void StateTransfer<dim>::write(const std::string &table, const std::size_t row_size,
                               const Fill &fill, CheckpointWriter &writer) const
{
  const Communicator &communicator = space.communicator;
  const auto rounds = by_round(space.mesh.n_owned);
  for (GlobalIndex round = 0; round < rounds.size(); ++round)
  {
    std::vector<std::vector<GlobalIndex>> ids(communicator.size());
    std::vector<std::vector<Number>> rows(communicator.size());
    for (const Index cell : rounds[round])
    {
      ids[writing_rank(cell)].push_back(space.mesh.cells[cell].id);
      fill(cell, rows[writing_rank(cell)]);
    }
    ids = communicator.all_to_all(ids);
    rows = communicator.all_to_all(rows);

    const auto [first, count] = piece(round);
    std::vector<Number> in_order(count * row_size);
    for (int rank = 0; rank < communicator.size(); ++rank)
      for (std::size_t i = 0; i < ids[rank].size(); ++i)
        std::copy_n(&rows[rank][i * row_size], row_size,
                    &in_order[(ids[rank][i] - first) * row_size]);
    writer.append(
        table, {reinterpret_cast<const char *>(in_order.data()), sizeof(Number) * in_order.size()});
  }
}

template <int dim>
template <typename Number, typename Take>
void StateTransfer<dim>::read(const TableLayout &table, const Index n_cells, const Take &take,
                              const CheckpointReader &reader) const
{
  const Communicator &communicator = space.communicator;
  const std::size_t row_size = table.row_size();
  const auto rounds = by_round(n_cells);
  for (GlobalIndex round = 0; round < rounds.size(); ++round)
  {
    std::vector<std::vector<GlobalIndex>> requests(communicator.size());
    for (const Index cell : rounds[round])
      requests[writing_rank(cell)].push_back(space.mesh.cells[cell].id);
    requests = communicator.all_to_all(requests);

    const auto [first, count] = piece(round);
    std::vector<Number> in_order(count * row_size);
    reader.read([&, first = first, count = count](const Hdf5File &file)
                { file.read_rows(table, first, count, in_order.data()); });
    std::vector<std::vector<Number>> replies(communicator.size());
    for (int rank = 0; rank < communicator.size(); ++rank)
      for (const GlobalIndex id : requests[rank])
        std::copy_n(&in_order[(id - first) * row_size], row_size,
                    std::back_inserter(replies[rank]));
    replies = communicator.all_to_all(replies);

    std::vector<std::size_t> taken(communicator.size(), 0);
    for (const Index cell : rounds[round])
      take(cell, &replies[writing_rank(cell)][row_size * taken[writing_rank(cell)]++]);
  }
}
} // namespace rdmood
