#include <rdmood/restart/state_transfer.h>

namespace rdmood
{
template <int dim>
void StateTransfer<dim>::write(const FieldOf<dim> &state, CheckpointWriter &writer) const
{
  const auto fill = [&](const Index cell, std::vector<double> &rows)
  {
    for (int i = 0; i < space.lattice.size; ++i)
      for (int c = 0; c < dim + 2; ++c)
        rows.push_back(state[space.points(cell)[i]][c]);
  };
  write<double>("state", values_per_cell, fill, writer);
}

template <int dim>
FieldOf<dim> StateTransfer<dim>::read(const CheckpointReader &reader) const
{
  const Communicator &communicator = space.communicator;
  FieldOf<dim> state = space.make_field();
  const auto rounds = by_round(space.mesh.cells.size());
  for (GlobalIndex round = 0; round < rounds.size(); ++round)
  {
    std::vector<std::vector<GlobalIndex>> requests(communicator.size());
    for (const Index cell : rounds[round])
      requests[space.mesh.cells[cell].id / stretch].push_back(space.mesh.cells[cell].id);
    requests = communicator.all_to_all(requests);

    const auto [first, count] = piece(round);
    const std::vector<double> in_order = reader.read_cells(first, count);
    std::vector<std::vector<double>> replies(communicator.size());
    for (int rank = 0; rank < communicator.size(); ++rank)
      for (const GlobalIndex id : requests[rank])
        std::copy_n(&in_order[(id - first) * values_per_cell], values_per_cell,
                    std::back_inserter(replies[rank]));
    replies = communicator.all_to_all(replies);

    std::vector<std::size_t> taken(communicator.size(), 0);
    for (const Index cell : rounds[round])
    {
      const GlobalIndex rank = space.mesh.cells[cell].id / stretch;
      for (int i = 0; i < space.lattice.size; ++i, taken[rank] += dim + 2)
        state[space.points(cell)[i]] = to_record(to_vector<dim + 2>(&replies[rank][taken[rank]]));
    }
  }
  return state;
}

RDMOOD_INSTANTIATE_DIMS(StateTransfer);
} // namespace rdmood
