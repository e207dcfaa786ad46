#include <rdmood/base/place.h>
#include <rdmood/mesh/connectivity.h>
#include <rdmood/mesh/curving.h>

namespace rdmood
{
namespace
{
/// A cell that is squeezed more than this somewhere would make the scheme too stiff.
constexpr double least_stretch = 0.2;

/// The children of a cell that is squeezed less do well with straight inner edges.
constexpr double mild_stretch = 0.5;

using Edge = std::array<int, 2>;

template <int dim>
bool is_on_boundary(const MeshCell<dim> &cell, const Edge &edge)
{
  for (int face = 0; face <= dim; ++face)
    if (face != edge[0] && face != edge[1] && cell.patches[face] != no_patch)
      return true;
  return false;
}

template <int dim>
class Curver
{
public:
  Curver(CoarseMesh<dim> &mesh, const Bends<dim> &given) : mesh(mesh), connectivity(mesh.cells)
  {
    for (const MeshCell<dim> &cell : mesh.cells)
      for (const Edge &edge : simplex_edges<dim>)
        if (is_on_boundary(cell, edge))
          if (const auto bend = given.find(key(cell, edge)); bend != given.end())
            bends.insert(*bend);
  }

  /// Returns the centres of the cells that had to stay straight.
  std::vector<Position<dim>> unfold()
  {
    std::vector<Position<dim>> straight;
    for (const MeshCell<dim> &cell : mesh.cells)
      if (folds(cell) && !mend(cell))
      {
        for (const Edge &edge : simplex_edges<dim>)
          bends.erase(key(cell, edge));
        straight.push_back(cell.centre());
      }
    return straight;
  }

  std::optional<CoarseShape<dim>> shape_of(const MeshCell<dim> &cell) const
  {
    std::optional<CoarseShape<dim>> curved;
    for (std::size_t e = 0; e < simplex_edges<dim>.size(); ++e)
    {
      const Edge &edge = simplex_edges<dim>[e];
      const auto bend = bends.find(key(cell, edge));
      if (bend == bends.end())
        continue;
      if (!curved)
        curved = CoarseShape<dim>{cell, {}, false};
      const bool is_forward = cell.vertices[edge[0]].id < cell.vertices[edge[1]].id;
      curved->shape.bends[e] = is_forward ? bend->second : bend->second.reversed();
      curved->shape.sag = std::max(curved->shape.sag, bend->second.sag(chord(cell, edge)));
      curved->bends_inside = curved->bends_inside || !is_on_boundary(cell, edge);
    }
    return curved;
  }

private:
  using Key = typename Bends<dim>::key_type;

  static Key key(const MeshCell<dim> &cell, const Edge &edge)
  {
    const auto [low, high] = std::minmax(cell.vertices[edge[0]].id, cell.vertices[edge[1]].id);
    return {static_cast<Index>(low), static_cast<Index>(high)};
  }

  static Vector<dim> chord(const MeshCell<dim> &cell, const Edge &edge)
  {
    return cell.vertices[edge[1]].position - cell.vertices[edge[0]].position;
  }

  bool folds(const MeshCell<dim> &cell) const
  {
    const auto curved = shape_of(cell);
    return curved && !(CellMap<dim>(cell, &curved->shape).least_stretch() >= least_stretch);
  }

  /// Bends inner edges, layer by layer, until cells are thick enough. Undoes that if it fails.
  bool mend(const MeshCell<dim> &first)
  {
    std::vector<Key> added;
    std::vector<GlobalIndex> queue{first.id};
    for (std::size_t next = 0; next < queue.size(); ++next)
    {
      const MeshCell<dim> &cell = mesh.cells[queue[next]];
      if (!folds(cell))
        continue;
      for (const Edge &edge : bend_alike(cell))
      {
        added.push_back(key(cell, edge));
        for (const Corner &corner : connectivity.around(connectivity.vertices(cell.id)[edge[0]]))
          if (holds(mesh.cells[corner.cell], added.back()))
            queue.push_back(corner.cell);
      }
      if (folds(cell))
      {
        for (const Key &edge : added)
          bends.erase(edge);
        return false;
      }
    }
    return true;
  }

  static bool holds(const MeshCell<dim> &cell, const Key &wanted)
  {
    return std::any_of(simplex_edges<dim>.begin(), simplex_edges<dim>.end(),
                       [&](const Edge &edge) { return key(cell, edge) == wanted; });
  }

  /// Lets a cell's straight inner edges follow its most bent one, and returns them.
  std::vector<Edge> bend_alike(const MeshCell<dim> &cell)
  {
    const CellShape<dim> shape = shape_of(cell)->shape;
    std::size_t lead = 0;
    for (std::size_t e = 1; e < shape.bends.size(); ++e)
      if (shape.bends[e].sag(chord(cell, simplex_edges<dim>[e])) >
          shape.bends[lead].sag(chord(cell, simplex_edges<dim>[lead])))
        lead = e;
    const Vector<dim> along = chord(cell, simplex_edges<dim>[lead]);
    const auto offset_at = [&](const Position<dim> &x)
    {
      const double share =
          dot(x - cell.vertices[simplex_edges<dim>[lead][0]].position, along) / dot(along, along);
      return shape.bends[lead](1 - share, share);
    };

    std::vector<Edge> bent;
    for (const Edge &edge : simplex_edges<dim>)
    {
      const MeshVertex<dim> &from = cell.vertices[edge[0]];
      const MeshVertex<dim> &to = cell.vertices[edge[1]];
      if (is_on_boundary(cell, edge) || bends.count(key(cell, edge)) > 0 ||
          (from.on_periodic_side && to.on_periodic_side))
        continue;
      const auto bend = Bend<dim>::through(
          [&](const double t)
          {
            return offset_at(from.position + t * chord(cell, edge)) -
                   (1 - t) * offset_at(from.position) - t * offset_at(to.position);
          });
      if (bend.is_visible(from.position, to.position))
      {
        set_bend(bends, from.id, to.id, bend);
        bent.push_back(edge);
      }
    }
    return bent;
  }

  const CoarseMesh<dim> &mesh;
  Connectivity<dim> connectivity;
  Bends<dim> bends;
};

/// Moves a cell's vertices, and returns its shape if an edge is bent.
template <int dim>
std::optional<CellShape<dim>> follow_parent(MeshCell<dim> &cell, const CoarseShape<dim> &parent,
                                            const int subdivisions)
{
  // The coordinates are exact, so that all cells move a vertex alike.
  const CellGeometry<dim> chord(parent.cell);
  std::array<Vector<dim + 1>, dim + 1> corners{};
  for (int v = 0; v <= dim; ++v)
  {
    corners[v][0] = 1;
    for (int w = 0; w <= dim; ++w)
      corners[v][w] +=
          std::rint(subdivisions * dot(chord.gradient(w), cell.vertices[v].position -
                                                              parent.cell.vertices[0].position)) /
          subdivisions;
    cell.vertices[v].position += parent.shape.offset(corners[v]);
  }

  std::optional<CellShape<dim>> shape;
  for (std::size_t e = 0; e < simplex_edges<dim>.size(); ++e)
  {
    const Edge &edge = simplex_edges<dim>[e];
    if (!parent.bends_inside && !is_on_boundary(cell, edge))
      continue;
    const bool is_forward = cell.vertices[edge[0]].id < cell.vertices[edge[1]].id;
    const Vector<dim + 1> &from = corners[edge[is_forward ? 0 : 1]];
    const Vector<dim + 1> &to = corners[edge[is_forward ? 1 : 0]];
    const CellShape<dim> &whole = parent.shape;
    const auto bend = Bend<dim>::through(
        [&](const double t)
        {
          return whole.offset(from + t * (to - from)) - (1 - t) * whole.offset(from) -
                 t * whole.offset(to);
        });
    if (!bend.is_visible(cell.vertices[edge[0]].position, cell.vertices[edge[1]].position))
      continue;
    if (!shape)
      shape = CellShape<dim>{{}, whole.sag};
    shape->bends[e] = is_forward ? bend : bend.reversed();
  }
  return shape;
}
} // namespace

template <int dim>
void curve_cells(CoarseMesh<dim> &mesh, const Bends<dim> &bends, const std::string &mesh_name)
{
  if (bends.empty())
    return;
  Curver<dim> curver(mesh, bends);
  if (const auto straight = curver.unfold(); !straight.empty())
    mesh.warnings.push_back(
        text("In ", mesh_name, ", ", straight.size(),
             " cell(s) would fold if they followed the boundary, and stay straight: at ",
             some_places(straight),
             ". Use shorter edges there, and no cell with two edges on one smooth curve."));
  for (const MeshCell<dim> &cell : mesh.cells)
    if (auto curved = curver.shape_of(cell))
    {
      curved->bends_inside =
          curved->bends_inside || CellMap<dim>(cell, &curved->shape).least_stretch() < mild_stretch;
      mesh.shapes.push_back(*curved);
    }
}

template <int dim>
CellShapes<dim> follow_shapes(std::vector<MeshCell<dim>> &cells,
                              const std::vector<CoarseShape<dim>> &parents, const int refinements)
{
  std::unordered_map<GlobalIndex, const CoarseShape<dim> *> by_id;
  for (const CoarseShape<dim> &parent : parents)
    by_id[parent.cell.id] = &parent;

  CellShapes<dim> shapes;
  for (MeshCell<dim> &cell : cells)
    if (const auto parent = by_id.find(cell.id >> dim * refinements); parent != by_id.end())
      if (const auto shape = follow_parent(cell, *parent->second, 1 << refinements))
        shapes[cell.id] = *shape;
  return shapes;
}

template void curve_cells(CoarseMesh<1> &, const Bends<1> &, const std::string &);
template void curve_cells(CoarseMesh<2> &, const Bends<2> &, const std::string &);
template CellShapes<1> follow_shapes(std::vector<MeshCell<1>> &,
                                     const std::vector<CoarseShape<1>> &, int);
template CellShapes<2> follow_shapes(std::vector<MeshCell<2>> &,
                                     const std::vector<CoarseShape<2>> &, int);
template CellShapes<3> follow_shapes(std::vector<MeshCell<3>> &,
                                     const std::vector<CoarseShape<3>> &, int);
} // namespace rdmood
