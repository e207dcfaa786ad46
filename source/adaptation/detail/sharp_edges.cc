#include <rdmood/adaptation/detail/sharp_edges.h>
#include <rdmood/space/detail/box_tree.h>

namespace rdmood
{
namespace
{
/// A wall turns by over 45 degrees at a blunt edge, and by over 120 at a sharp one.
constexpr double blunt_cosine = 0.7;
constexpr double sharp_cosine = -0.5;

/// Over the walls' size: the range in which two blunt edges make a base, and a lone one's eddy.
constexpr std::array<double, 2> base_heights{1e-4, 0.05};
constexpr double lone_eddy = 0.01;
constexpr double eddy_over_base = 4;
constexpr double cells_along_eddy = 8;

/// An edge of a wall's face; in a plane, an end.
template <int dim>
struct Rim
{
  EntityKey key;
  std::array<Position<dim>, 2> ends;

  /// Of the face there: out of the gas, and towards its middle.
  Vector<dim> normal;
  Vector<dim> inward;
};

template <int dim>
Rim<dim> rim_of(const CellMap<dim> &map, const int face, const int opposite)
{
  const int first = face_vertex(dim, face, (opposite + 1) % dim);
  const int last = face_vertex(dim, face, (opposite + dim - 1) % dim);
  Exponents exponents{};
  bernstein::Barycentric middle{};
  for (const int end : {first, last})
  {
    exponents[end] = 1;
    middle[end] += 0.5;
  }
  const CellGeometry<dim> there = map.geometry(middle);
  const Vector<dim> normal = there.outer_normal(face);
  const Vector<dim> across = there.gradient(face_vertex(dim, face, opposite));
  const Vector<dim> inward = across - dot(across, normal) * normal;
  return {entity_key(map.cell, exponents),
          {map.cell.vertices[first].position, map.cell.vertices[last].position},
          normal,
          1 / norm(inward) * inward};
}

template <int dim>
Vector<dim> gap_from(const std::array<Position<dim>, 2> &ends, const Position<dim> &position)
{
  const Vector<dim> along = ends[1] - ends[0];
  const Vector<dim> gap = position - ends[0];
  return dim < 3 ? gap : gap - std::clamp(dot(gap, along) / dot(along, along), 0., 1.) * along;
}
} // namespace

template <int dim>
SharpEdges<dim>::SharpEdges(const DistributedMesh<dim> &mesh, const std::vector<bool> &is_wall)
{
  std::vector<Rim<dim>> rims;
  for (Index cell = 0; dim > 1 && cell < mesh.n_owned; ++cell)
    for (int face = 0; face <= dim; ++face)
      if (const int patch = mesh.cells[cell].patches[face]; patch != no_patch && is_wall[patch])
        for (int opposite = 0; opposite < dim; ++opposite)
          rims.push_back(rim_of(mesh.map(cell), face, opposite));
  rims = mesh.communicator.gather(rims);
  mesh.communicator.broadcast(rims);
  if (rims.empty())
    return;

  std::sort(rims.begin(), rims.end(), [](const auto &a, const auto &b) { return a.key < b.key; });
  Box<dim> walls(rims[0].ends[0]);
  for (std::size_t i = 1; i < rims.size(); ++i)
  {
    const Rim<dim> &a = rims[i - 1];
    const Rim<dim> &b = rims[i];
    walls.include(Box<dim>(b.ends[0]));
    // The faces of a plate lie on each other.
    constexpr double plate_slack = 0.01;
    if (a.key == b.key && dot(a.normal, b.normal) < blunt_cosine &&
        dot(a.normal, b.inward) > -plate_slack)
      edges.push_back({a.ends, 1 / norm(a.inward + b.inward) * (a.inward + b.inward),
                       dot(a.normal, b.normal) < sharp_cosine ? 0. : 1.});
  }
  size = walls.size();
  measure_eddies();
}

template <int dim>
void SharpEdges<dim>::measure_eddies()
{
  for (Edge &edge : edges)
  {
    double base = HUGE_VAL;
    for (const Edge &other : edges)
      if (edge.eddy > 0 && other.eddy > 0 && dot(edge.inward, other.inward) < 0.5)
        base = std::min(base, norm(gap_from(other.ends, 0.5 * (edge.ends[0] + edge.ends[1]))));
    if (edge.eddy > 0)
      edge.eddy = base > base_heights[0] * size && base < base_heights[1] * size
                      ? eddy_over_base * base
                      : lone_eddy * size;
  }
}

template <int dim>
auto SharpEdges<dim>::at(const Position<dim> &position) const -> Nearness
{
  double least = HUGE_VAL;
  double widest_eddy = 0;
  for (const Edge &edge : edges)
  {
    const Vector<dim> gap = gap_from(edge.ends, position);
    if (dot(gap, gap) < edge.eddy * edge.eddy)
      widest_eddy = std::max(widest_eddy, edge.eddy);
    least = std::min(least, std::max(dot(gap, gap), edge.eddy * edge.eddy));
  }
  return {edges.empty() ? 1 : std::sqrt(least) / size, widest_eddy / cells_along_eddy};
}

RDMOOD_INSTANTIATE_DIMS(SharpEdges);
} // namespace rdmood
