#include <rdmood/steady/point_graph.h>

namespace rdmood
{
namespace
{
void sort_without_repeats(std::vector<Index> &list)
{
  std::sort(list.begin(), list.end());
  list.erase(std::unique(list.begin(), list.end()), list.end());
  list.shrink_to_fit();
}
} // namespace

template <int dim>
PointGraph::PointGraph(const Space<dim> &space, const OwnedPointsOf<dim> &owned)
    : global_indices(space.global_indices), owned(owned.points()), shared(space.halo_plan.points),
      neighbours(space.n_points)
{
  for (const ExchangePlan::Peer &peer : space.halo_plan.peers)
    shared.insert(shared.end(), peer.sent.begin(), peer.sent.end());
  sort_without_repeats(shared);
  std::copy_if(shared.begin(), shared.end(), std::back_inserter(owned_shared),
               [&](const Index point) { return owned.contains(point); });

  for (Index cell = 0; cell < space.mesh.cells.size(); ++cell)
    for (int i = 0; i < space.lattice.size; ++i)
    {
      std::vector<Index> &list = neighbours[space.points(cell)[i]];
      list.insert(list.end(), space.points(cell), space.points(cell + 1));
    }
  std::for_each(neighbours.begin(), neighbours.end(), sort_without_repeats);
}

template PointGraph::PointGraph(const Space<1> &, const OwnedPointsOf<1> &);
template PointGraph::PointGraph(const Space<2> &, const OwnedPointsOf<2> &);
template PointGraph::PointGraph(const Space<3> &, const OwnedPointsOf<3> &);
} // namespace rdmood
