#include <rdmood/mesh/fitted_boundary.h>

#include <deque>
#include <optional>

namespace rdmood
{
namespace
{
constexpr int fit_degree = 5;

/// A boundary edge, with the gas on its left.
struct Link
{
  MeshVertex<2> from;
  MeshVertex<2> to;

  /// The edges before and after it, unless there is a corner in between.
  std::array<const Link *, 2> neighbours{};

  Vector<2> chord() const { return to.position - from.position; }
};

std::vector<Link> link_boundary(const std::vector<MeshCell<2>> &cells, const double corner_angle)
{
  std::vector<Link> links;
  std::multimap<GlobalIndex, std::size_t> leaving;
  for (const MeshCell<2> &cell : cells)
    for (int face = 0; face <= 2; ++face)
      if (cell.patches[face] != no_patch)
      {
        links.push_back(
            {cell.vertices[face_vertex(2, face, 0)], cell.vertices[face_vertex(2, face, 1)]});
        leaving.emplace(links.back().from.id, links.size() - 1);
      }

  // A regular polygon whose turns equal the angle is round, whatever the rounding.
  const double least_cosine = std::cos((corner_angle + 1e-4) * M_PI / 180);
  for (Link &link : links)
    if (leaving.count(link.to.id) == 1)
    {
      Link &next = links[leaving.find(link.to.id)->second];
      if (dot(link.chord(), next.chord()) >= least_cosine * norm(link.chord()) * norm(next.chord()))
      {
        link.neighbours[1] = &next;
        next.neighbours[0] = &link;
      }
    }
  return links;
}

/// A polynomial through the nodes round an edge, which grows by a node at a time as in ENO schemes.
class Stencil
{
public:
  explicit Stencil(const Link &edge)
      : nodes{{0, {}}, {1, edge.chord()}}, ends{&edge, &edge}, edge(&edge)
  {
  }

  /// The offset from the chord. The parameter is the distance along the chords, in edges.
  Vector<2> offset(const double t) const
  {
    Vector<2> sum{};
    for (const Node &node : nodes)
    {
      double weight = 1;
      for (const Node &other : nodes)
        weight *= &other == &node ? 1 : (t - other.parameter) / (node.parameter - other.parameter);
      sum += weight * (node.position - node.parameter * edge->chord());
    }
    return sum;
  }

  /// With one more node before (side 0) or after (side 1), if the curve goes on there.
  std::optional<Stencil> grown(const int side) const
  {
    const Link *next = ends[side]->neighbours[side];
    if (next == nullptr)
      return std::nullopt;
    Stencil wider = *this;
    wider.ends[side] = next;
    const double step = norm(next->chord()) / norm(edge->chord());
    if (side == 0)
      wider.nodes.push_front(
          {nodes.front().parameter - step, nodes.front().position - next->chord()});
    else
      wider.nodes.push_back({nodes.back().parameter + step, nodes.back().position + next->chord()});
    return wider;
  }

  /// The side with fewer nodes.
  int short_side() const { return -nodes.front().parameter < nodes.back().parameter - 1 ? 0 : 1; }

private:
  struct Node
  {
    double parameter;
    Vector<2> position;
  };

  std::deque<Node> nodes;
  std::array<const Link *, 2> ends;
  const Link *edge;
};

Bend<2> fit_edge(const Link &edge)
{
  constexpr double infinity = std::numeric_limits<double>::infinity();
  Stencil stencil(edge);
  std::array<double, 2> earlier_changes{infinity, infinity};
  for (int degree = 2; degree <= fit_degree; ++degree)
  {
    const std::array<std::optional<Stencil>, 2> wider{stencil.grown(0), stencil.grown(1)};
    std::array<double, 2> changes{infinity, infinity};
    for (const int side : {0, 1})
      if (wider[side])
        changes[side] = norm(wider[side]->offset(0.5) - stencil.offset(0.5));

    // Centred nodes are the most accurate, so the other side must be much smoother to win.
    int side = stencil.short_side();
    if (changes[1 - side] < 0.25 * changes[side])
      side = 1 - side;

    // Changes that grow again come from a kink, or from a curve that the nodes do not resolve.
    if (!(changes[side] < std::max(earlier_changes[0], earlier_changes[1])))
      break;
    const bool has_two_curvatures = degree == 2 && wider[1 - side];
    earlier_changes = {degree > 2           ? earlier_changes[1]
                       : has_two_curvatures ? changes[1 - side]
                                            : 0,
                       changes[side]};
    stencil = *wider[side];
  }
  return Bend<2>::through([&](const double t) { return stencil.offset(t); });
}
} // namespace

Bends<2> fit_boundary(const std::vector<MeshCell<2>> &cells, const double corner_angle)
{
  Bends<2> bends;
  for (const Link &edge : link_boundary(cells, corner_angle))
    if (const Bend<2> bend = fit_edge(edge); bend.is_visible(edge.from.position, edge.to.position))
      set_bend(bends, edge.from.id, edge.to.id, bend);
  return bends;
}
} // namespace rdmood
