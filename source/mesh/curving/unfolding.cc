#include <rdmood/mesh/curving/unfolding.h>

#include <deque>
#include <utility>

namespace rdmood
{
namespace
{
/// A cell that is squeezed more than this somewhere would make the scheme too stiff.
constexpr double least_stretch = 0.2;

/// A push aims beyond the limit, so that pushes from both sides of an edge come to an end.
constexpr double aimed_stretch = 0.3;
constexpr int most_pushes = 300;

/// The greatest height of a cell in a thin layer, against its width.
constexpr double thin_share = 0.3;

template <int dim>
class Unfolder
{
public:
  Unfolder(MeshBends<dim> &bends, const ShapeRules rules)
      : bends(bends), fills_cells(rules > ShapeRules::first)
  {
  }

  std::vector<Position<dim>> run()
  {
    for (const MeshCell<dim> &cell : bends.cells)
      if (folds(cell))
        waiting.insert(cell.id);
    bends.bends_periodic_sides = fills_cells;
    if (dim == 3 || fills_cells)
      follow_layers();
    bends.bends_periodic_sides = false;
    std::vector<Position<dim>> straight;
    while (!waiting.empty())
    {
      const MeshCell<dim> &cell = bends.cells[waiting.extract(waiting.begin()).value()];
      if (spread(cell, &Unfolder::bend_alike) || spread(cell, &Unfolder::push_apart))
        continue;
      bends.straighten(cell);
      straight.push_back(cell.centre());
      waiting.merge(touching(cell));
    }
    return straight;
  }

private:
  using Face = std::array<Index, dim>;

  /// Changes some edges of a folded cell and returns them; none if it gives up.
  using Remedy = std::vector<CellEdge> (Unfolder::*)(const MeshCell<dim> &);

  static Vector<dim> chord(const MeshCell<dim> &cell, const CellEdge &edge)
  {
    return cell.vertices[edge[1]].position - cell.vertices[edge[0]].position;
  }

  bool folds(const MeshCell<dim> &cell) const
  {
    const auto shape = bends.shape(cell);
    return shape && !(CellMap<dim>(cell, &*shape).least_stretch() >= least_stretch);
  }

  /// Treats a cell, and then those that fold in turn, layer by layer. Undoes that if it fails.
  bool spread(const MeshCell<dim> &first, const Remedy remedy)
  {
    n_pushes = 0;
    std::deque<Index> queue{static_cast<Index>(first.id)};
    while (!queue.empty())
    {
      const MeshCell<dim> &cell = bends.cells[queue.front()];
      queue.pop_front();
      if (waiting.count(cell.id) > 0 || !folds(cell))
        continue;
      const std::vector<CellEdge> changed = (this->*remedy)(cell);
      if (changed.empty())
      {
        bends.undo();
        return false;
      }
      for (const CellEdge &edge : changed)
        for (const Index holder : bends.holders(cell, edge))
          if (std::find(queue.begin(), queue.end(), holder) == queue.end())
            queue.push_back(holder);
    }
    bends.keep();
    return true;
  }

  /// The offset of a cell's face, carried along its normal.
  static auto carried_offset(const MeshCell<dim> &cell, const CellShape<dim> &shape, const int face)
  {
    return [shape, face, centre = cell.face_centre(face),
            geometry = CellGeometry<dim>(cell)](const Position<dim> &x)
    {
      const Vector<dim> normal = geometry.outer_normal(face);
      const Vector<dim> along = x - centre - dot(x - centre, normal) * normal;
      bernstein::Barycentric foot{};
      for (int v = 0; v <= dim; ++v)
        foot[v] = v == face ? 0 : 1. / dim + dot(geometry.gradient(v), along);
      return shape.offset(foot);
    };
  }

  /// Lets a cell's straight inner edges follow one of its faces, and returns them.
  std::vector<CellEdge> follow_face(const MeshCell<dim> &cell, const int face,
                                    const bool keeps_straight_ones)
  {
    const auto offset_at = carried_offset(cell, bends.shape(cell).value_or(CellShape<dim>()), face);
    std::vector<CellEdge> bent;
    for (const CellEdge &edge : simplex_edges<dim>)
    {
      if (!bends.is_free(cell, edge) || bends.is_bent(cell, edge))
        continue;
      const Position<dim> &from = cell.vertices[edge[0]].position;
      const Position<dim> &to = cell.vertices[edge[1]].position;
      const auto bend = Bend<dim>::through(
          [&](const double t)
          {
            return bends.allowed(cell, edge,
                                 offset_at(from + t * (to - from)) - (1 - t) * offset_at(from) -
                                     t * offset_at(to));
          });
      if (keeps_straight_ones || bend.is_visible(from, to))
      {
        bends.bend(cell, edge, bend);
        bent.push_back(edge);
      }
    }
    return bent;
  }

  /// Lets the edges follow the most bent face.
  std::vector<CellEdge> bend_alike(const MeshCell<dim> &cell)
  {
    const CellShape<dim> shape = *bends.shape(cell);
    const CellGeometry<dim> geometry(cell);
    std::array<double, dim + 1> weights{};
    for (int face = 0; face <= dim; ++face)
      for (std::size_t e = 0; e < shape.bends.size(); ++e)
        if (const CellEdge &edge = simplex_edges<dim>[e]; edge[0] != face && edge[1] != face)
          weights[face] +=
              shape.bends[e].sag(chord(cell, edge)) * (dim == 2 ? 1 : geometry.face_measure(face));
    return follow_face(cell, std::max_element(weights.begin(), weights.end()) - weights.begin(),
                       false);
  }

  /// In a thin layer, a cell can learn its shape only from a broad face whose shape is
  /// whole. So the bends spread from the wall in that order, as far as cells fold.
  void follow_layers()
  {
    std::set<Face> whole;
    for (const MeshCell<dim> &cell : bends.cells)
      for (int face = 0; face <= dim; ++face)
        if (cell.patches[face] != no_patch)
          whole.insert(face_ids(cell, face));

    std::set<Index> followed;
    std::set<Index> changed;
    const auto follow = [&](const MeshCell<dim> &cell)
    {
      const int lead = broad_face(cell, whole);
      if (lead < 0 || !followed.insert(cell.id).second)
        return;
      follow_face(cell, lead, true);
      if constexpr (dim == 3)
        follow_bulge(cell, lead);
      if (fills_cells)
        follow_inside(cell, lead);
      for (int face = 0; face <= dim; ++face)
        whole.insert(face_ids(cell, face));
      changed.merge(touching(cell));
    };
    for (std::set<Index> front = waiting; !front.empty();)
    {
      for (const Index folded : front)
        for (const Index other : touching(bends.cells[folded]))
          follow(bends.cells[other]);
      front.clear();
      for (const Index cell : std::exchange(changed, {}))
      {
        waiting.erase(cell);
        if (folds(bends.cells[cell]))
          front.insert(cell);
      }
      waiting.insert(front.begin(), front.end());
    }
    bends.keep();
  }

  /// The cell and all that share an edge with it.
  std::set<Index> touching(const MeshCell<dim> &cell) const
  {
    std::set<Index> found;
    for (const CellEdge &edge : simplex_edges<dim>)
      for (const Index holder : bends.holders(cell, edge))
        found.insert(holder);
    return found;
  }

  /// One of these faces over which the cell is thin, or else -1.
  static int broad_face(const MeshCell<dim> &cell, const std::set<Face> &faces)
  {
    const CellGeometry<dim> geometry(cell);
    for (int face = 0; face <= dim; ++face)
      if (geometry.altitude(face) <
              std::min(1.2 * geometry.smallest_altitude(),
                       thin_share * (dim == 3 ? std::sqrt(geometry.face_measure(face))
                                              : geometry.face_measure(face))) &&
          faces.count(face_ids(cell, face)) > 0)
        return face;
    return -1;
  }

  /// What a cell's shape so far lacks of that of its face.
  auto shortfall(const MeshCell<dim> &cell, const int lead) const
  {
    const CellShape<dim> shape = bends.shape(cell).value_or(CellShape<dim>());
    return [&cell, shape,
            offset_at = carried_offset(cell, shape, lead)](const bernstein::Barycentric &at)
    {
      Vector<dim> rest = offset_at(cell.position(at)) - shape.offset(at);
      for (int v = 0; v <= dim; ++v)
        rest -= at[v] * offset_at(cell.vertices[v].position);
      return rest;
    };
  }

  void follow_bulge(const MeshCell<dim> &cell, const int lead)
  {
    const auto rest = shortfall(cell, lead);
    for (int face = 0; face <= dim; ++face)
    {
      if (face == lead)
        continue;
      const Bulge bulge = Bulge::through(
          [&](const FacePoint &at) {
            return rest(on_face(dim, face, {at[0], at[1], at[2]}));
          });
      bends.bulge(cell, face, bulge);
      if (fills_cells)
        bends.bulge_in_plane(cell, face, bulge);
    }
  }

  /// Where the other faces could not follow, a bubble may do more harm than good.
  void follow_inside(const MeshCell<dim> &cell, const int lead)
  {
    const auto hollow = bends.shape(cell);
    if (!hollow)
      return;
    CellShape<dim> filled = *hollow;
    filled.bubble = Bubble<dim>::through(shortfall(cell, lead));
    if (CellMap<dim>(cell, &filled).least_stretch() > CellMap<dim>(cell, &*hollow).least_stretch())
      bends.fill(cell, filled.bubble);
  }

  /// Bows the inner edges as little as it takes to widen the cell at its tightest point.
  std::vector<CellEdge> push_apart(const MeshCell<dim> &cell)
  {
    const CellShape<dim> shape = *bends.shape(cell);
    const CellMap<dim> map(cell, &shape);
    const auto [stretch, at] = map.tightest_point();
    const CellGeometry<dim> local = map.geometry(at);

    // How the stretch grows with each edge's parabola.
    std::array<Vector<dim>, simplex_edges<dim>.size()> gains{};
    double sum = 0;
    for (std::size_t e = 0; e < gains.size(); ++e)
      if (const CellEdge &edge = simplex_edges<dim>[e]; bends.is_free(cell, edge))
      {
        gains[e] =
            (1 / map.chord.measure) * bends.allowed(cell, edge,
                                                    at[edge[1]] * local.normals[edge[0]] +
                                                        at[edge[0]] * local.normals[edge[1]]);
        sum += dot(gains[e], gains[e]);
      }

    std::vector<CellEdge> pushed;
    if (++n_pushes > most_pushes)
      return pushed;
    for (std::size_t e = 0; e < gains.size(); ++e)
      if (norm(gains[e]) > 0)
      {
        const CellEdge &edge = simplex_edges<dim>[e];
        Bend<dim> bend = shape.bends[e];
        bend.coefficients[0] += (aimed_stretch - stretch) / sum * gains[e];
        if (!(norm(bend.coefficients[0]) < norm(chord(cell, edge))))
          return {};
        bends.bend(cell, edge, bend);
        pushed.push_back(edge);
      }
    return pushed;
  }

  MeshBends<dim> &bends;
  bool fills_cells;
  /// Cells that get a turn of their own later.
  std::set<Index> waiting;
  int n_pushes = 0;
};
} // namespace

template <int dim>
std::vector<Position<dim>> unfold(MeshBends<dim> &bends, const ShapeRules rules)
{
  return Unfolder<dim>(bends, rules).run();
}

template std::vector<Position<2>> unfold(MeshBends<2> &, ShapeRules);
template std::vector<Position<3>> unfold(MeshBends<3> &, ShapeRules);
} // namespace rdmood
