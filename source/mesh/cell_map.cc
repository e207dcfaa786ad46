#include <rdmood/mesh/cell_map.h>

namespace rdmood
{
namespace
{
constexpr int most_iterations = 30;
} // namespace

template <int dim>
std::array<Vector<dim>, dim + 1> CellShape<dim>::slopes(const bernstein::Barycentric &at) const
{
  std::array<Vector<dim>, dim + 1> sums = bubble.slopes(at);
  for (std::size_t edge = 0; edge < bends.size(); ++edge)
  {
    const auto [from, to] = simplex_edges<dim>[edge];
    const auto by_ends = bends[edge].slopes(at[from], at[to]);
    sums[from] += by_ends[0];
    sums[to] += by_ends[1];
  }
  if constexpr (dim == 3)
    for (int face = 0; face <= dim; ++face)
    {
      const auto corner = [&](const int v) { return face_vertex(dim, face, v); };
      const auto by_corners = bulges[face].slopes({at[corner(0)], at[corner(1)], at[corner(2)]});
      for (int v = 0; v < dim; ++v)
        sums[corner(v)] += by_corners[v];
    }
  return sums;
}

template <int dim>
CellGeometry<dim> CellMap<dim>::tangent(const Coordinates &at) const
{
  const auto slopes = shape->slopes(at);
  MeshCell<dim> straight{};
  for (int v = 1; v <= dim; ++v)
    straight.vertices[v].position =
        cell.vertices[v].position - cell.vertices[0].position + (slopes[v] - slopes[0]);
  return CellGeometry<dim>(straight);
}

template <int dim>
typename CellMap<dim>::Path CellMap<dim>::line(const Coordinates &start,
                                               const Vector<dim> &direction) const
{
  const CellGeometry<dim> local = geometry(start);
  Path path;
  for (int v = 0; v <= dim; ++v)
    path[v] = {start[v], dot(local.gradient(v), direction)};
  if (is_curved())
  {
    // So far the path swerves in space. Steer against that.
    const Vector<dim, Jet> offset = shape->offset(path);
    for (int v = 0; v <= dim; ++v)
      for (int d = 0; d < dim; ++d)
        path[v].second -= local.gradient(v)[d] * offset[d].second;
  }
  return path;
}

template <int dim>
std::optional<typename CellMap<dim>::Coordinates>
CellMap<dim>::locate(const Position<dim> &position) const
{
  const Vector<dim> from_corner = position - cell.vertices[0].position;
  Coordinates at{1};
  for (int v = 0; v <= dim; ++v)
    at[v] += dot(chord.gradient(v), from_corner);

  // Newton's method, from the centre: a thin cell can lie wholly outside its chords.
  constexpr double tolerance = 1e-8;
  double change = is_curved() ? 1 : 0;
  if (is_curved())
    std::fill_n(at.begin(), dim + 1, 1. / (dim + 1));
  for (int iteration = 0; iteration < most_iterations && change > tolerance; ++iteration)
  {
    Vector<dim> miss = from_corner - shape->offset(at);
    for (int v = 1; v <= dim; ++v)
      miss -= at[v] * (cell.vertices[v].position - cell.vertices[0].position);
    const CellGeometry<dim> local = tangent(at);
    change = 0;
    for (int v = 0; v <= dim; ++v)
    {
      at[v] += dot(local.gradient(v), miss);
      change += std::abs(dot(local.gradient(v), miss));
    }
  }
  if (change <= tolerance && *std::min_element(at.begin(), at.end()) >= -tolerance)
    return at;
  return std::nullopt;
}

template <int dim>
typename CellMap<dim>::Coordinates CellMap<dim>::nearest_on_face(const int face,
                                                                 const Position<dim> &target) const
{
  Coordinates at{};
  std::fill_n(at.begin(), dim + 1, 1. / dim);
  at[face] = 0;
  for (int iteration = 0; iteration < (is_curved() ? most_iterations : 1); ++iteration)
  {
    const CellGeometry<dim> local = geometry(at);
    const Vector<dim> normal = local.outer_normal(face);
    const Vector<dim> miss = target - position(at);
    double sum = 0;
    for (int v = 0; v <= dim; ++v)
      if (v != face)
      {
        at[v] = std::max(0., at[v] + dot(local.gradient(v), miss - dot(miss, normal) * normal));
        sum += at[v];
      }
    for (double &coordinate : at)
      coordinate /= sum;
  }
  return at;
}

template <int dim>
std::pair<double, typename CellMap<dim>::Coordinates> CellMap<dim>::tightest_point() const
{
  constexpr int n = 2 * CellShape<dim>::degree;
  std::pair<double, Coordinates> least{std::numeric_limits<double>::infinity(), {}};
  for (int sample = 0, end = std::pow(n + 1, dim); sample < end; ++sample)
  {
    Coordinates at{};
    int left = n;
    for (int v = 1, digits = sample; v <= dim; ++v, digits /= n + 1)
    {
      at[v] = static_cast<double>(digits % (n + 1)) / n;
      left -= digits % (n + 1);
    }
    at[0] = static_cast<double>(left) / n;
    if (left >= 0)
      least = std::min(least, {geometry(at).measure / chord.measure, at});
  }
  return least;
}

RDMOOD_INSTANTIATE_DIMS(CellShape);
RDMOOD_INSTANTIATE_DIMS(CellMap);
} // namespace rdmood
