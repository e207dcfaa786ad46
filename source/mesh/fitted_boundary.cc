#include <rdmood/mesh/fitted_boundary.h>

#include <deque>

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

struct Node
{
  /// The distance from the edge's start along the chords, in units of the edge.
  double parameter;

  /// From the point of the chord's line with that parameter.
  Vector<2> offset;
};

/// The edge's ends, and the nodes on each side as far as a fit may reach.
std::deque<Node> nodes_round(const Link &edge)
{
  std::deque<Node> nodes{{0, {}}, {1, {}}};
  for (const int side : {0, 1})
  {
    const Link *link = edge.neighbours[side];
    for (int count = 1; count < fit_degree && link != nullptr;
         ++count, link = link->neighbours[side])
    {
      const double sign = side == 0 ? -1 : 1;
      const double step = norm(link->chord()) / norm(edge.chord());
      const Node &last = side == 0 ? nodes.front() : nodes.back();
      nodes.insert(side == 0 ? nodes.begin() : nodes.end(),
                   {last.parameter + sign * step,
                    last.offset + sign * (link->chord() - step * edge.chord())});
    }
  }
  return nodes;
}

using NodeIterator = std::deque<Node>::const_iterator;

Bend<2> interpolate(const NodeIterator &first, const NodeIterator &end)
{
  return Bend<2>::through(
      [&](const double t)
      {
        Vector<2> sum{};
        for (auto node = first; node != end; ++node)
        {
          double weight = 1;
          for (auto other = first; other != end; ++other)
            weight *=
                other == node ? 1 : (t - other->parameter) / (node->parameter - other->parameter);
          sum += weight * node->offset;
        }
        return sum;
      });
}

double distance(const Bend<2> &a, const Bend<2> &b)
{
  return norm(a(0.25, 0.75) - b(0.25, 0.75)) + norm(a(0.75, 0.25) - b(0.75, 0.25));
}

/// Of all polynomials through a run of nodes, the one that its outermost nodes change the least.
/// As in ENO schemes, that avoids kinks and jumps in curvature.
Bend<2> fit_edge(const Link &edge)
{
  const std::deque<Node> nodes = nodes_round(edge);
  Bend<2> best;
  double least_change = std::numeric_limits<double>::infinity();
  for (auto first = nodes.begin(); first->parameter <= 0; ++first)
    for (int degree = 2; degree <= fit_degree && degree < nodes.end() - first; ++degree)
    {
      const auto last = first + degree;
      if (last->parameter < 1)
        continue;
      const Bend<2> bend = interpolate(first, last + 1);
      const double change =
          std::max(first->parameter < 0 ? distance(bend, interpolate(first + 1, last + 1)) : 0,
                   last->parameter > 1 ? distance(bend, interpolate(first, last)) : 0);
      if (change < least_change)
      {
        least_change = change;
        best = bend;
      }
    }
  return best;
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
