#include <rdmood/adaptation/detail/sharp_edges.h>
#include <rdmood/space/detail/box_tree.h>

namespace rdmood
{
namespace
{
/// Of a turn by 45 degrees.
constexpr double sharp_cosine = 0.7;

/// An edge of a wall's face; in a plane, an end.
template <int dim>
struct Rim
{
  EntityKey key;
  typename SharpEdges<dim>::Edge ends;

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
    if (a.key == b.key && dot(a.normal, b.normal) < sharp_cosine &&
        dot(a.normal, b.inward) > -plate_slack)
      edges.push_back(a.ends);
  }
  size = walls.size();
}

template <int dim>
double SharpEdges<dim>::distance(const Position<dim> &position) const
{
  double least = HUGE_VAL;
  for (const auto &[from, to] : edges)
  {
    Vector<dim> gap = position - from;
    if constexpr (dim == 3)
      gap -= std::clamp(dot(gap, to - from) / dot(to - from, to - from), 0., 1.) * (to - from);
    least = std::min(least, dot(gap, gap));
  }
  return std::min(1., std::sqrt(least) / size);
}

RDMOOD_INSTANTIATE_DIMS(SharpEdges);
} // namespace rdmood
