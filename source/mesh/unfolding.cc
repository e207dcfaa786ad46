#include <rdmood/mesh/unfolding.h>

#include <deque>

namespace rdmood
{
namespace
{
/// A cell that is squeezed more than this somewhere would make the scheme too stiff.
constexpr double least_stretch = 0.2;

/// A push aims beyond the limit, so that pushes from both sides of an edge come to an end.
constexpr double aimed_stretch = 0.3;
constexpr int most_pushes = 300;

template <int dim>
class Unfolder
{
public:
  explicit Unfolder(MeshBends<dim> &bends) : bends(bends) {}

  std::vector<Position<dim>> run()
  {
    for (const MeshCell<dim> &cell : bends.cells)
      if (folds(cell))
        waiting.insert(cell.id);
    std::vector<Position<dim>> straight;
    while (!waiting.empty())
    {
      const MeshCell<dim> &cell = bends.cells[waiting.extract(waiting.begin()).value()];
      if (spread(cell, &Unfolder::bend_alike) || spread(cell, &Unfolder::push_apart))
        continue;
      bends.straighten(cell);
      straight.push_back(cell.centre());
      for (const CellEdge &edge : simplex_edges<dim>)
        for (const Index neighbour : bends.holders(cell, edge))
          waiting.insert(neighbour);
    }
    return straight;
  }

private:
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

  /// Lets a cell's straight inner edges follow its most bent face. That suits thin layers.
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
    const int lead = std::max_element(weights.begin(), weights.end()) - weights.begin();
    const auto offset_at = [&](const Position<dim> &x)
    {
      const Vector<dim> normal = geometry.outer_normal(lead);
      const Vector<dim> gap = x - cell.face_centre(lead);
      bernstein::Barycentric foot{};
      for (int v = 0; v <= dim; ++v)
        foot[v] =
            v == lead ? 0 : 1. / dim + dot(geometry.gradient(v), gap - dot(gap, normal) * normal);
      return shape.offset(foot);
    };

    std::vector<CellEdge> bent;
    for (const CellEdge &edge : simplex_edges<dim>)
    {
      if (!bends.is_free(cell, edge) || bends.is_bent(cell, edge))
        continue;
      const Position<dim> &from = cell.vertices[edge[0]].position;
      const Position<dim> &to = cell.vertices[edge[1]].position;
      const auto bend = Bend<dim>::through(
          [&](const double t) {
            return offset_at(from + t * (to - from)) - (1 - t) * offset_at(from) -
                   t * offset_at(to);
          });
      if (bend.is_visible(from, to))
      {
        bends.bend(cell, edge, bend);
        bent.push_back(edge);
      }
    }
    return bent;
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
        gains[e] = (1 / map.chord.measure) *
                   (at[edge[1]] * local.normals[edge[0]] + at[edge[0]] * local.normals[edge[1]]);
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

  /// Cells that get a turn of their own later.
  std::set<Index> waiting;
  int n_pushes = 0;
};
} // namespace

template <int dim>
std::vector<Position<dim>> unfold(MeshBends<dim> &bends)
{
  return Unfolder<dim>(bends).run();
}

template std::vector<Position<2>> unfold(MeshBends<2> &);
template std::vector<Position<3>> unfold(MeshBends<3> &);
} // namespace rdmood
