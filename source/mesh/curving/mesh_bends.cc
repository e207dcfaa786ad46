#include <rdmood/mesh/curving/mesh_bends.h>

namespace rdmood
{
namespace
{
/// Turns a bend from the cell's direction to the stored one, or back.
template <int dim>
Bend<dim> turned(const Bend<dim> &bend, const MeshCell<dim> &cell, const CellEdge &edge)
{
  const MeshVertex<dim> &from = cell.vertices[edge[0]];
  const MeshVertex<dim> &to = cell.vertices[edge[1]];
  const unsigned int common = from.shift & to.shift;
  return vertex_token(from, common) < vertex_token(to, common) ? bend : bend.reversed();
}
} // namespace

template <int dim>
MeshBends<dim>::MeshBends(const std::vector<MeshCell<dim>> &cells, const Bends<dim> &given_bends,
                          const Bulges &given_bulges, KnownConnectivity<dim> known)
    : cells(cells), connectivity(connectivity_of(cells, std::move(known)))
{
  std::map<EntityKey, int> first_patches;
  for (const MeshCell<dim> &cell : cells)
    for (int face = 0; face <= dim; ++face)
    {
      if (cell.patches[face] == no_patch)
        continue;
      for (CellEdge edge : simplex_edges<dim>)
      {
        if (edge[0] == face || edge[1] == face)
          continue;
        const Vector<dim> normal = CellGeometry<dim>(cell).outer_normal(face);
        if (const auto [known, is_new] = boundary.emplace(edge_key(cell, edge), normal); !is_new)
        {
          if (dim == 3 && norm(known->second - normal) < 1e-9 && !is_bent(cell, edge) &&
              first_patches[known->first] == cell.patches[face])
            in_planes.insert(known->first);
          continue;
        }
        first_patches[edge_key(cell, edge)] = cell.patches[face];
        const auto id = [&](const int end) -> Index { return cell.vertices[edge[end]].id; };
        if (id(0) > id(1))
          std::swap(edge[0], edge[1]);
        if (const auto given = given_bends.find({id(0), id(1)}); given != given_bends.end())
          bends[edge_key(cell, edge)] = turned(given->second, cell, edge);
      }
      if constexpr (dim == 3)
        if (const auto given = given_bulges.find(face_ids(cell, face)); given != given_bulges.end())
          bulges.insert(*given);
    }
}

template <int dim>
std::optional<CellShape<dim>> MeshBends<dim>::shape(const MeshCell<dim> &cell) const
{
  CellShape<dim> shape;
  bool is_curved = false;
  for (std::size_t e = 0; e < simplex_edges<dim>.size(); ++e)
  {
    const CellEdge &edge = simplex_edges<dim>[e];
    const auto bend = bends.find(edge_key(cell, edge));
    if (bend == bends.end())
      continue;
    is_curved = true;
    shape.bends[e] = turned(bend->second, cell, edge);
    shape.sag = std::max(shape.sag, bend->second.sag(cell.vertices[edge[1]].position -
                                                     cell.vertices[edge[0]].position));
  }
  if constexpr (dim == 3)
    for (int face = 0; face <= dim; ++face)
    {
      const Triangle ids = face_ids(cell, face);
      const auto bulge = bulges.find(ids);
      is_curved = is_curved || bulge != bulges.end();
      for (int v = 0; v < dim && bulge != bulges.end(); ++v)
      {
        const GlobalIndex id = cell.vertices[face_vertex(dim, face, v)].id;
        shape.bulges[face].coefficients[v] =
            bulge->second.coefficients[std::find(ids.begin(), ids.end(), id) - ids.begin()];
      }
      if (cell.patches[face] != no_patch)
        shape.sag =
            std::max(shape.sag, norm(shape.offset(on_face(dim, face, {1. / 3, 1. / 3, 1. / 3}))));
    }
  if (const auto bubble = bubbles.find(cell.id); bubble != bubbles.end())
    shape.bubble = bubble->second;
  return is_curved ? std::optional(shape) : std::nullopt;
}

template <int dim>
Vector<dim> MeshBends<dim>::allowed(const MeshCell<dim> &cell, const CellEdge &edge,
                                    const Vector<dim> &move) const
{
  const auto wall = boundary.find(edge_key(cell, edge));
  return wall == boundary.end() ? move : move - dot(move, wall->second) * wall->second;
}

template <int dim>
std::vector<Index> MeshBends<dim>::holders(const MeshCell<dim> &cell, const CellEdge &edge) const
{
  const EntityKey key = edge_key(cell, edge);
  const auto &vertices = connectivity->vertices(cell.id);
  std::vector<Index> found;
  for (const Corner &corner : connectivity->around(vertices[edge[0]]))
    for (int v = 0; v <= dim; ++v)
      if (v != corner.vertex && connectivity->vertices(corner.cell)[v] == vertices[edge[1]] &&
          edge_key(cells[corner.cell], {corner.vertex, v}) == key)
        found.push_back(corner.cell);
  return found;
}

template <int dim>
void MeshBends<dim>::bend(const MeshCell<dim> &cell, const CellEdge &edge, const Bend<dim> &value)
{
  const EntityKey key = edge_key(cell, edge);
  const auto old = bends.find(key);
  earlier.emplace(key, old == bends.end() ? std::nullopt : std::optional(old->second));
  bends[key] = turned(value, cell, edge);
}

template <int dim>
void MeshBends<dim>::store_bulge([[maybe_unused]] const MeshCell<dim> &cell,
                                 [[maybe_unused]] const int face,
                                 [[maybe_unused]] const Bulge &value)
{
  if constexpr (dim == 3)
  {
    const Triangle ids = face_ids(cell, face);
    Bulge sorted;

    for (int v = 0; v < dim; ++v)
    {
      const MeshVertex<dim> &corner = cell.vertices[face_vertex(dim, face, v)];
      sorted.coefficients[std::find(ids.begin(), ids.end(), corner.id) - ids.begin()] =
          value.coefficients[v];
    }

    bulges.emplace(ids, sorted);
  }
}

template <int dim>
void MeshBends<dim>::bulge(const MeshCell<dim> &cell, const int face, const Bulge &value)
{
  bool is_periodic = true;
  for (int v = 0; v < dim; ++v)
    is_periodic = is_periodic && cell.vertices[face_vertex(dim, face, v)].on_periodic_side;
  if (cell.patches[face] != no_patch || (is_periodic && !bends_periodic_sides))
    return;
  store_bulge(cell, face, value);
  // An image has vertices of its own.
  for (const Corner &twin : connectivity->twins(cells, {static_cast<Index>(cell.id), face}))
  {
    const auto in_own = twin_vertices(cells[twin.cell], twin.vertex, cell, face);
    Bulge image;
    for (int v = 0; v < dim; ++v)
      image.coefficients[v] =
          value.coefficients[(in_own[face_vertex(dim, twin.vertex, v)] + dim - face) % (dim + 1)];
    store_bulge(cells[twin.cell], twin.vertex, image);
  }
}

template <int dim>
void MeshBends<dim>::bulge_in_plane([[maybe_unused]] const MeshCell<dim> &cell,
                                    [[maybe_unused]] const int face, [[maybe_unused]] Bulge value)
{
  if constexpr (dim == 3)
  {
    const auto lies_in_plane = [&](const CellEdge &edge)
    { return edge[0] != face && edge[1] != face && in_planes.count(edge_key(cell, edge)) > 0; };
    if (cell.patches[face] == no_patch ||
        std::none_of(simplex_edges<dim>.begin(), simplex_edges<dim>.end(), lies_in_plane))
      return;
    const Vector<dim> normal = CellGeometry<dim>(cell).outer_normal(face);
    for (Vector<dim> &coefficient : value.coefficients)
      coefficient -= dot(coefficient, normal) * normal;
    store_bulge(cell, face, value);
  }
}

template <int dim>
void MeshBends<dim>::undo()
{
  for (const auto &[key, value] : earlier)
    if (value)
      bends[key] = *value;
    else
      bends.erase(key);
  earlier.clear();
}

template <int dim>
void MeshBends<dim>::straighten(const MeshCell<dim> &cell)
{
  for (const CellEdge &edge : simplex_edges<dim>)
  {
    bends.erase(edge_key(cell, edge));
    straightened.insert(edge_key(cell, edge));
  }
  bubbles.erase(cell.id);
  if constexpr (dim == 3)
    for (int face = 0; face <= dim; ++face)
    {
      bulges.erase(face_ids(cell, face));
      for (const Corner &twin : connectivity->twins(cells, {static_cast<Index>(cell.id), face}))
        bulges.erase(face_ids(cells[twin.cell], twin.vertex));
    }
}

template class MeshBends<2>;
template class MeshBends<3>;
} // namespace rdmood
