#include <rdmood/space/sampling.h>

#include <limits>
#include <numeric>

namespace rdmood
{
namespace
{
constexpr double nowhere = std::numeric_limits<double>::infinity();

/// Finds positions in a cell, or just beyond its boundary faces.
template <int dim>
class CellSearch
{
public:
  /// What is near the first mesh must stay near, so `depth` widens the reach of a bisected cell.
  CellSearch(const CellMap<dim> &map, const int depth)
      : low(map.cell.vertices[0].position), high(low), map(map)
  {
    // A position that was typed with few digits, or that lies between a chord and its arc.
    constexpr double tolerated_share = 0.05;
    const double sag = map.is_curved() ? map.shape->sag : 0;
    for (int face = 0; face <= dim; ++face)
    {
      const double size =
          dim == 1 ? map.chord.measure : std::pow(map.chord.face_measure(face), 1. / (dim - 1));
      reaches[face] = tolerated_share * std::ldexp(size, (depth + dim - 1) / dim) + 1.1 * sag;
    }
    const double margin = *std::max_element(reaches.begin(), reaches.end()) + 2 * sag;
    for (const MeshVertex<dim> &vertex : map.cell.vertices)
      for (int d = 0; d < dim; ++d)
      {
        low[d] = std::min(low[d], vertex.position[d] - margin);
        high[d] = std::max(high[d], vertex.position[d] + margin);
      }
  }

  /// The distance from the cell, and the nearest point.
  std::pair<double, bernstein::Barycentric> find(const Position<dim> &position) const
  {
    std::pair<double, bernstein::Barycentric> best{nowhere, {}};
    for (int d = 0; d < dim; ++d)
      if (position[d] < low[d] || position[d] > high[d])
        return best;
    if (const auto inside = map.locate(position))
      return {0, *inside};
    for (int face = 0; face <= dim; ++face)
      if (map.cell.patches[face] != no_patch)
      {
        const bernstein::Barycentric nearest = map.nearest_on_face(face, position);
        if (const double distance = norm(map.position(nearest) - position);
            distance <= reaches[face])
          best = std::min(best, {distance, nearest});
      }
    return best;
  }

  /// A box round all that can be found.
  Position<dim> low;
  Position<dim> high;

private:
  CellMap<dim> map;
  std::array<double, dim + 1> reaches{};
};
} // namespace

template <int dim>
std::vector<double> density_gradients(const Space<dim> &space, const FieldOf<dim> &state)
{
  const Lattice &lattice = space.lattice;
  std::array<Table, dim> derivatives;
  for (int v = 1; v <= dim; ++v)
    derivatives[v - 1] = bernstein::to_lagrange(dim, lattice.degree - 1, lattice.degree) *
                         bernstein::derivative(dim, lattice.degree, v);

  FieldOf<dim> sums = space.make_field();
  for (Index cell = 0; cell < space.mesh.n_owned; ++cell)
  {
    const CellMap<dim> map = space.mesh.map(cell);
    const auto lumped = space.lumped_measures(cell);
    for (int i = 0; i < lattice.size; ++i)
    {
      const CellGeometry<dim> geometry = map.geometry(bernstein::lagrange_point(lattice, i));
      Vector<dim> gradient{};
      for (int v = 1; v <= dim; ++v)
        gradient +=
            evaluate(space, state, cell, derivatives[v - 1].entries[i])[0] * geometry.normals[v];
      sums[space.points(cell)[i]][0] += norm(gradient) * lumped[i] / geometry.measure;
    }
  }
  ExchangeOf<dim>(space.interface_plan, space.communicator).sum(sums);

  std::vector<double> gradients(space.n_active);
  for (Index point = 0; point < space.n_active; ++point)
    gradients[point] = sums[point][0] * space.inverse_measure[point];
  return gradients;
}

template <int dim>
PointSampler<dim>::PointSampler(const Space<dim> &space,
                                const std::vector<Position<dim>> &positions)
    : space(space), locations(positions.size())
{
  if (positions.empty())
    return;
  std::vector<std::size_t> by_x(positions.size());
  std::iota(by_x.begin(), by_x.end(), 0);
  std::sort(by_x.begin(), by_x.end(),
            [&](const auto a, const auto b) { return positions[a][0] < positions[b][0]; });

  // The nearest cell takes a position, and of those that hold it, the one with the lowest id.
  std::vector<double> distances(positions.size(), nowhere);
  std::vector<double> holders(positions.size(), nowhere);
  for (Index c = 0; c < space.mesh.n_owned; ++c)
  {
    const CellSearch<dim> search(space.mesh.map(c), space.mesh.depth(c));
    const double id = space.mesh.cells[c].id;
    auto next = std::lower_bound(by_x.begin(), by_x.end(), search.low[0],
                                 [&](const auto p, const double x) { return positions[p][0] < x; });
    for (; next != by_x.end() && positions[*next][0] <= search.high[0]; ++next)
    {
      const auto [distance, coordinates] = search.find(positions[*next]);
      if (distance == nowhere ||
          std::tie(distance, id) > std::tie(distances[*next], holders[*next]))
        continue;
      distances[*next] = distance;
      holders[*next] = id;
      locations[*next].cell = c;
      for (int i = 0; i < space.lattice.size; ++i)
        locations[*next].basis[i] = bernstein::value(space.lattice[i], coordinates);
    }
  }

  for (const std::vector<double> *own : {&distances, &holders})
  {
    std::vector<double> lowest = *own;
    space.communicator.reduce(lowest.data(), static_cast<int>(lowest.size()), MPI_MIN);
    found.clear();
    for (std::size_t p = 0; p < positions.size(); ++p)
    {
      found.push_back(lowest[p] != nowhere);
      if ((*own)[p] != lowest[p])
      {
        locations[p].cell = no_index;
        holders[p] = nowhere;
      }
    }
  }
}

RDMOOD_INSTANTIATE_FUNCTION(density_gradients);
RDMOOD_INSTANTIATE_DIMS(PointSampler);
} // namespace rdmood
