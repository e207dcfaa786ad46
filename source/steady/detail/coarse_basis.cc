#include <rdmood/steady/detail/coarse_basis.h>

#include <numeric>
#include <utility>

namespace rdmood
{
namespace
{
using Graph = std::vector<std::vector<Index>>;

/// A weighted mean of nodes.
struct Blend
{
  void add(const double factor, const Blend &other)
  {
    for (const auto &[weight, node] : other.parts)
    {
      auto same = parts.begin();
      while (same != parts.end() && same->second != node)
        ++same;
      if (same == parts.end())
        parts.emplace_back(factor * weight, node);
      else
        same->first += factor * weight;
    }
  }

  std::vector<std::pair<double, Index>> parts;
};

void link(Graph &graph, const Index from, const Index to)
{
  if (std::find(graph[from].begin(), graph[from].end(), to) == graph[from].end())
    graph[from].push_back(to);
}

/// Keeps nodes of which no two are neighbours. Returns each old node as the mean of those beside
/// it.
std::vector<Blend> coarsen(Graph &graph)
{
  std::vector<Blend> blends(graph.size());
  Index n_kept = 0;
  for (Index node = 0; node < graph.size(); ++node)
    if (blends[node].parts.empty() && !graph[node].empty())
    {
      for (const Index other : graph[node])
        blends[other].parts.emplace_back(1, n_kept);
      ++n_kept;
    }

  Graph coarse(n_kept);
  for (Blend &blend : blends)
    for (auto &[weight, node] : blend.parts)
    {
      weight /= static_cast<double>(blend.parts.size());
      for (const auto &part : blend.parts)
        link(coarse, node, part.second);
    }
  graph = std::move(coarse);
  return blends;
}

/// Coarsens at least once, and then until few enough nodes are left, or none has a neighbour.
std::vector<Blend> coarsen_to(const double most, Graph &graph)
{
  std::vector<Blend> blends = coarsen(graph);
  if (static_cast<double>(graph.size()) <= most || graph.size() == blends.size())
    return blends;
  const std::vector<Blend> further = coarsen_to(most, graph);
  for (Blend &blend : blends)
    for (const auto &[weight, node] : std::exchange(blend.parts, {}))
      blend.add(weight, further[node]);
  return blends;
}
} // namespace

template <int dim>
CoarseBasis<dim>::CoarseBasis(const Space<dim> &space, OwnedPointsOf<dim> &owned, const double most)
    : values(space.n_points)
{
  Graph graph(space.n_active);
  for (Index cell = 0; cell < space.mesh.n_owned; ++cell)
    for (int a = 0; a <= dim; ++a)
      for (int b = 0; b <= dim; ++b)
        link(graph, space.points(cell)[a], space.points(cell)[b]);
  const std::vector<Blend> at_vertices = coarsen_to(most / space.communicator.size(), graph);

  std::vector<double> counts(space.communicator.size(), 0);
  counts[space.communicator.rank()] = static_cast<double>(graph.size());
  space.communicator.reduce(counts.data(), space.communicator.size(), MPI_SUM);
  const double first = std::accumulate(&counts[0], &counts[space.communicator.rank()], 0.);
  size = static_cast<Index>(std::accumulate(counts.begin(), counts.end(), 0.));

  FieldOf<dim> functions = space.make_field();
  FieldOf<dim> weights = space.make_field();
  Blend blend;
  for (Index cell = 0; cell < space.mesh.n_owned; ++cell)
    for (int i = 0; i < space.lattice.size; ++i)
      if (const Index point = space.points(cell)[i]; weights[point][0] == 0)
      {
        blend.parts.clear();
        for (int v = 0; v <= dim; ++v)
          blend.add(space.lattice[i][v], at_vertices[space.points(cell)[v]]);
        std::sort(blend.parts.begin(), blend.parts.end(), std::greater<>());
        blend.parts.resize(dim + 2);
        double sum = 0;
        for (int slot = 0; slot < dim + 2; ++slot)
        {
          sum += weights[point][slot] = blend.parts[slot].first;
          functions[point][slot] = first + blend.parts[slot].second;
        }
        weights[point] /= sum;
      }
  owned.share(functions);
  owned.share(weights);
  for (Index point = 0; point < space.n_points; ++point)
    for (int slot = 0; slot < dim + 2; ++slot)
      values[point][slot] = {static_cast<Index>(functions[point][slot]),
                             static_cast<float>(weights[point][slot])};
}

template struct CoarseBasis<1>;
template struct CoarseBasis<2>;
template struct CoarseBasis<3>;
} // namespace rdmood
