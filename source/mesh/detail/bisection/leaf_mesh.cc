#include <rdmood/base/detail/id_table.h>
#include <rdmood/mesh/detail/bisection/leaf_mesh.h>

namespace rdmood
{
namespace
{
template <int dim>
std::vector<double> leaf_counts(const Trees<dim> &trees, const Communicator &communicator)
{
  std::vector<double> counts;
  counts.reserve(trees.size());
  for (const auto &leaves : trees)
    counts.push_back(static_cast<double>(leaves.size()));
  communicator.reduce(counts.data(), static_cast<int>(counts.size()), MPI_SUM);
  return counts;
}

/// The id and the owner of any leaf.
template <int dim>
class LeafPlaces
{
public:
  LeafPlaces(const Bisection<dim> &bisection, const std::vector<double> &counts, const Cuts &cuts)
      : cuts(cuts), roots(counts.size())
  {
    for (Index root = 1; root < roots.size(); ++root)
      roots[root].first_id = roots[root - 1].first_id + static_cast<GlobalIndex>(counts[root - 1]);
    double before = 0;
    for (const Index root : bisection.curve)
    {
      roots[root].before = before;
      roots[root].owners = {owner(root, 0), owner(root, static_cast<Index>(counts[root]) - 1)};
      before += counts[root];
    }
  }

  GlobalIndex id(const Index root, const Index leaf) const { return roots[root].first_id + leaf; }
  double along_curve(const Index root) const { return roots[root].before; }

  int owner(const Index root, const Index leaf) const
  {
    return std::upper_bound(cuts.begin(), cuts.end(), roots[root].before + leaf) - cuts.begin();
  }

  /// The lowest and the highest.
  const std::array<int, 2> &owners(const Index root) const { return roots[root].owners; }

private:
  struct Root
  {
    GlobalIndex first_id = 0;
    double before = 0;
    std::array<int, 2> owners{};
  };

  const Cuts &cuts;
  std::vector<Root> roots;
};

template <int dim>
struct PlacedLeaf
{
  TreeCell<dim> cell;
  Index number;
};

/// Each leaf goes to its owner, and to all that own a part of a root that it touches.
template <int dim>
std::vector<std::vector<PlacedLeaf<dim>>>
send_leaves(const Bisection<dim> &bisection, Trees<dim> trees, const LeafPlaces<dim> &places)
{
  std::vector<std::vector<PlacedLeaf<dim>>> outgoing(bisection.communicator.size());
  std::vector<int> ranks;
  const auto add_owners_at = [&](const TreeCell<dim> &cell)
  {
    ranks.clear();
    for (const PackedNode node : cell.nodes)
      bisection.for_each_root_at(cell.root, node,
                                 [&](const Index root)
                                 {
                                   for (int rank = places.owners(root)[0];
                                        rank <= places.owners(root)[1]; ++rank)
                                     if (std::find(ranks.begin(), ranks.end(), rank) == ranks.end())
                                       ranks.push_back(rank);
                                 });
  };
  for (const Index root : bisection.curve)
  {
    const std::vector<TreeCell<dim>> leaves = std::move(trees[root]);
    if (!leaves.empty())
      add_owners_at(bisection.root(root));
    const bool is_at_border = ranks.size() > 1;
    for (Index leaf = 0; leaf < leaves.size(); ++leaf)
    {
      if (is_at_border)
        add_owners_at(leaves[leaf]);
      for (const int rank : ranks)
        outgoing[rank].push_back({leaves[leaf], leaf});
    }
  }
  return bisection.communicator.all_to_all(outgoing);
}

/// The own cells along the curve, then the ghosts.
template <int dim>
std::vector<MeshCell<dim>>
own_cells_and_ghosts(const Bisection<dim> &bisection,
                     const std::vector<std::vector<PlacedLeaf<dim>>> &sent,
                     const LeafPlaces<dim> &places, const double first)
{
  const int rank = bisection.communicator.rank();
  std::size_t n_owned = 0;
  std::vector<MeshCell<dim>> others;
  const auto make = [&](const PlacedLeaf<dim> &leaf)
  {
    MeshCell<dim> cell = bisection.mesh_cell(leaf.cell);
    cell.id = places.id(leaf.cell.root, leaf.number);
    cell.owner = places.owner(leaf.cell.root, leaf.number);
    return cell;
  };
  for (const auto &part : sent)
    for (const PlacedLeaf<dim> &leaf : part)
      if (places.owner(leaf.cell.root, leaf.number) == rank)
        ++n_owned;
      else
        others.push_back(make(leaf));

  std::vector<MeshCell<dim>> cells;
  cells.reserve(n_owned + others.size());
  cells.resize(n_owned);
  for (const auto &part : sent)
    for (const PlacedLeaf<dim> &leaf : part)
      if (places.owner(leaf.cell.root, leaf.number) == rank)
        cells[places.along_curve(leaf.cell.root) + leaf.number - first] = make(leaf);

  IdTable offered;
  for (const MeshCell<dim> &cell : others)
    for (const MeshVertex<dim> &vertex : cell.vertices)
      offered.insert(vertex.periodic_id);
  IdTable shared;
  for (std::size_t cell = 0; cell < n_owned && !others.empty(); ++cell)
    for (const MeshVertex<dim> &vertex : cells[cell].vertices)
      if (offered.contains(vertex.periodic_id))
        shared.insert(vertex.periodic_id);
  std::sort(others.begin(), others.end(), [](const auto &a, const auto &b) { return a.id < b.id; });
  for (const MeshCell<dim> &cell : others)
    if (std::any_of(cell.vertices.begin(), cell.vertices.end(),
                    [&](const auto &vertex) { return shared.contains(vertex.periodic_id); }))
      cells.push_back(cell);
  return cells;
}
} // namespace

template <int dim>
Cuts balanced_cuts(const Bisection<dim> &bisection, const Trees<dim> &trees,
                   std::vector<double> extra_work)
{
  const Communicator &communicator = bisection.communicator;
  const std::vector<double> counts = leaf_counts(trees, communicator);
  extra_work.resize(counts.size(), 0);
  communicator.reduce(extra_work.data(), static_cast<int>(extra_work.size()), MPI_SUM);
  const double share = (std::accumulate(counts.begin(), counts.end(), 0.) +
                        std::accumulate(extra_work.begin(), extra_work.end(), 0.)) /
                       communicator.size();
  Cuts cuts;
  double leaves = 0;
  double done = 0;
  for (const Index root : bisection.curve)
  {
    const double work = counts[root] + extra_work[root];
    for (int rank = static_cast<int>(cuts.size()) + 1;
         rank < communicator.size() && rank * share <= done + work; ++rank)
      cuts.push_back(leaves + std::round(counts[root] * (rank * share - done) / work));
    leaves += counts[root];
    done += work;
  }
  return cuts;
}

template <int dim>
std::unique_ptr<DistributedMesh<dim>> leaf_mesh(const Bisection<dim> &bisection, Trees<dim> trees,
                                                const Cuts &cuts)
{
  const int rank = bisection.communicator.rank();
  const LeafPlaces<dim> places(bisection, leaf_counts(trees, bisection.communicator), cuts);
  std::vector<MeshCell<dim>> cells =
      own_cells_and_ghosts(bisection, send_leaves(bisection, std::move(trees), places), places,
                           rank == 0 ? 0 : cuts[rank - 1]);
  return bisection.mesh_of(std::move(cells));
}

RDMOOD_INSTANTIATE_FUNCTION(balanced_cuts);
RDMOOD_INSTANTIATE_FUNCTION(leaf_mesh);
} // namespace rdmood
