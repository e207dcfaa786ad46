#include <rdmood/mesh/connectivity.h>
#include <rdmood/mesh/partition.h>

#include <deal.II/lac/sparsity_pattern.h>
#include <deal.II/lac/sparsity_tools.h>

#include <csignal>
#include <set>

namespace rdmood
{
namespace
{
template <int dim>
void assign_owners(std::vector<MeshCell<dim>> &cells, const Connectivity<dim> &connectivity,
                   const int n_ranks)
{
  // METIS complains when there is too little to share.
  std::vector<unsigned int> owners(cells.size());
  if (cells.size() < 4UL * n_ranks)
    for (Index cell = 0; cell < cells.size(); ++cell)
      owners[cell] = cell * std::size_t(n_ranks) / cells.size();
  else
  {
    dealii::SparsityPattern graph(cells.size(), cells.size(), dim + 2);
    for (Index cell = 0; cell < cells.size(); ++cell)
      for (int face = 0; face <= dim; ++face)
        for (const Corner &twin : connectivity.twins(cells, {cell, face}))
          graph.add(cell, twin.cell);
    graph.compress();
    // METIS takes this signal over, and puts the handler back as one that acts only once.
    struct sigaction handler = {};
    sigaction(SIGTERM, nullptr, &handler);
    dealii::SparsityTools::partition(graph, n_ranks, owners,
                                     dealii::SparsityTools::Partitioner::metis);
    sigaction(SIGTERM, &handler, nullptr);
  }
  for (Index cell = 0; cell < cells.size(); ++cell)
    cells[cell].owner = static_cast<int>(owners[cell]);
}
} // namespace

template <int dim>
std::vector<MeshCell<dim>> scatter_cells(std::vector<MeshCell<dim>> cells,
                                         const Communicator &communicator)
{
  if (communicator.size() == 1)
    return cells;

  std::vector<std::vector<MeshCell<dim>>> parts(communicator.size());
  if (communicator.is_root())
  {
    const Connectivity<dim> connectivity(cells);
    assign_owners(cells, connectivity, communicator.size());
    for (Index cell = 0; cell < cells.size(); ++cell)
    {
      std::set<int> ranks;
      for (const Index vertex : connectivity.vertices(cell))
        for (const Corner &corner : connectivity.around(vertex))
          ranks.insert(cells[corner.cell].owner);
      for (const int rank : ranks)
        parts[rank].push_back(cells[cell]);
    }
    cells = std::vector<MeshCell<dim>>();
  }
  return std::move(communicator.all_to_all(parts)[0]);
}

RDMOOD_INSTANTIATE_FUNCTION(scatter_cells);
} // namespace rdmood
