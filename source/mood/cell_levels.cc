#include <rdmood/mood/cell_levels.h>

namespace rdmood
{
template <int dim>
CellLevels<dim>::CellLevels(DistributedMesh<dim> &mesh, std::vector<Level> cascade)
    : mesh(mesh), cascade(std::move(cascade)), below_top(mesh.n_owned),
      marks(mesh.n_owned, {top(), Reason::none}), marked(mesh.n_owned)
{
  for (Index cell = 0; cell < mesh.n_owned; ++cell)
    below_top.insert(cell);
  reset();
}

template <int dim>
void CellLevels<dim>::demote(const Index cell, const Reason reason)
{
  const Level from = (*this)[cell];
  const Level to = below(from);
  mesh.set_user_index(cell, static_cast<unsigned int>(to));
  below_top.insert(cell);
  --cells_at[from];
  ++cells_at[to];
  if (to < marks[cell].level)
  {
    marks[cell] = {to, reason};
    marked.insert(cell);
  }
}

RDMOOD_INSTANTIATE_DIMS(CellLevels);
} // namespace rdmood
