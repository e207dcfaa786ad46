#include <rdmood/base/instantiate.h>
#include <rdmood/steady/detail/preconditioner.h>
#include <rdmood/steady/point_graph.h>

#include <numeric>
#include <unordered_map>

namespace rdmood
{
namespace
{
/// The best order changes as the CFL number grows, up to about this one.
constexpr double settled_order_cfl = 300;
constexpr double order_growth = 8;

template <int dim>
BlockFactors<dim> empty_matrix(const Space<dim> &space, const OwnedPointsOf<dim> &owned)
{
  const PointGraph graph(space, owned);
  std::vector<Index> order(space.n_points);
  std::iota(order.begin(), order.end(), 0);

  return {graph.neighbours, std::move(order)};
}
} // namespace

template <int dim>
Preconditioner<dim>::Preconditioner(const Space<dim> &space, SteadyResidual<dim> &equations,
                                    OwnedPointsOf<dim> &owned, const Scaling<dim> &scaling)
    : space(space), equations(equations), owned(owned), scaling(scaling),
      factors(empty_matrix(space, owned))
{
}

template <int dim>
void Preconditioner<dim>::assemble(const FieldOf<dim> &state, const double cfl)
{
  constexpr int n = dim + 2;
  factors.clear();
  const int size = space.lattice.size;
  const auto add_cell = [&](const Index cell, const double *entries, const std::size_t stride)
  {
    const Index *points = space.points(cell);
    for (int i = 0; i < size; ++i)
    {
      RecordOf<dim> weights = scaling.weights[points[i]];
      for (int a = 0; a < n; ++a)
        if (space.held.holds(points[i], a))
          weights[a] = 0;
      for (int j = 0; j < size; ++j)
      {
        auto &block = factors.at(points[i], points[j]);
        for (int b = 0; b < n; ++b)
        {
          const RecordOf<dim> scale = scaling.sizes[points[j]][b] * weights;
          const double *column = entries + ((j * n + b) * size + i) * n * stride;
          for (int a = 0; a < n; ++a)
            block[n * b + a] += static_cast<float>(scale[a] * column[a * stride]);
        }
      }
    }
  };
  equations.linearise(state, scaling.sizes, add_cell);

  for (const Index point : owned.points())
    for (int a = 0; a < n; ++a)
      factors.at(point, point)[(n + 1) * a] += space.held.holds(point, a) ? 1 : 1 / cfl;
}

template <int dim>
void Preconditioner<dim>::complete_shared_rows()
{
  struct Part
  {
    GlobalIndex row;
    GlobalIndex column;
    typename BlockFactors<dim>::Block block;
  };
  const std::vector<GlobalIndex> &names = space.global_indices;
  std::vector<std::vector<Part>> outgoing(space.communicator.size());
  for (const ExchangePlan::Peer &peer : space.halo_plan.peers)
    for (const Index point : peer.sent)
      factors.for_row(point,
                      [&](const Index other, const auto &block) {
                        outgoing[peer.rank].push_back({names[point], names[other], block});
                      });

  std::unordered_map<GlobalIndex, Index> shared;
  for (const Index point : space.halo_plan.points)
    shared[names[point]] = point;
  // Columns beyond the overlap are dropped.
  for (const std::vector<Part> &parts : space.communicator.all_to_all(outgoing))
    for (const Part &part : parts)
      factors.for_row(shared.at(part.row),
                      [&](const Index other, auto &block)
                      {
                        if (names[other] == part.column)
                          std::transform(block.begin(), block.end(), part.block.begin(),
                                         block.begin(), std::plus<>());
                      });
}

template <int dim>
void Preconditioner<dim>::update(const FieldOf<dim> &state, const double cfl)
{
  assemble(state, cfl);
  if (space.communicator.size() > 1)
    complete_shared_rows();
  if (std::min(cfl, settled_order_cfl) > order_growth * order_cfl)
  {
    factors = factors.reordered();
    order_cfl = cfl;
  }
  factors.factorise();
}

template <int dim>
void Preconditioner<dim>::apply(FieldOf<dim> &field)
{
  owned.share(field);
  factors.solve(field);
}

RDMOOD_INSTANTIATE_DIMS(Preconditioner);
} // namespace rdmood
