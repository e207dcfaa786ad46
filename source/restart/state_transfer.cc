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
  FieldOf<dim> state = space.make_field();
  const auto take = [&](const Index cell, const double *row)
  {
    for (int i = 0; i < space.lattice.size; ++i, row += dim + 2)
      state[space.points(cell)[i]] = to_record(to_vector<dim + 2>(row));
  };
  read<double>({"state", {space.mesh.n_global, std::uint64_t(space.lattice.size), dim + 2}},
               space.mesh.cells.size(), take, reader);
  return state;
}

RDMOOD_INSTANTIATE_DIMS(StateTransfer);
} // namespace rdmood
