#include <rdmood/mesh/axis.h>
#include <rdmood/mesh/curving/fitted_boundary.h>

#include <deque>

namespace rdmood
{
namespace
{
constexpr int fit_degree = 5;

/// An edge of a curve, in the direction of a walk along it.
template <int dim>
struct Link
{
  MeshVertex<dim> from;
  MeshVertex<dim> to;

  /// The edges before and after it, unless there is a corner in between.
  std::array<const Link *, 2> neighbours{};

  Vector<dim> chord() const { return to.position - from.position; }
};

template <int dim>
void join_links(std::vector<Link<dim>> &links, const double corner_angle)
{
  std::map<GlobalIndex, std::vector<Link<dim> *>> leaving;
  for (Link<dim> &link : links)
    leaving[link.from.id].push_back(&link);
  for (Link<dim> &link : links)
  {
    std::vector<Link<dim> *> onward;
    std::copy_if(leaving[link.to.id].begin(), leaving[link.to.id].end(), std::back_inserter(onward),
                 [&](const Link<dim> *next) { return next->to.id != link.from.id; });
    if (onward.size() == 1 &&
        dot(link.chord(), onward[0]->chord()) >=
            least_smooth_cosine(corner_angle) * norm(link.chord()) * norm(onward[0]->chord()))
    {
      link.neighbours[1] = onward[0];
      onward[0]->neighbours[0] = &link;
    }
  }
}

template <int dim>
struct Node
{
  /// The distance from the edge's start along the chords, in units of the edge.
  double parameter;

  /// From the point of the chord's line with that parameter.
  Vector<dim> offset;
};

/// The edge's ends, and the nodes on each side as far as a fit may reach.
template <int dim>
std::deque<Node<dim>> nodes_round(const Link<dim> &edge)
{
  std::deque<Node<dim>> nodes{{0, {}}, {1, {}}};
  for (const int side : {0, 1})
  {
    const Link<dim> *link = edge.neighbours[side];
    for (int count = 1; count < fit_degree && link != nullptr;
         ++count, link = link->neighbours[side])
    {
      const double sign = side == 0 ? -1 : 1;
      const double step = norm(link->chord()) / norm(edge.chord());
      const Node<dim> &last = side == 0 ? nodes.front() : nodes.back();
      nodes.insert(side == 0 ? nodes.begin() : nodes.end(),
                   {last.parameter + sign * step,
                    last.offset + sign * (link->chord() - step * edge.chord())});
    }
  }
  return nodes;
}

template <int dim, typename Iterator>
Bend<dim> interpolate(const Iterator &first, const Iterator &end)
{
  return Bend<dim>::through(
      [&](const double t)
      {
        Vector<dim> sum{};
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

template <int dim>
double distance(const Bend<dim> &a, const Bend<dim> &b)
{
  return norm(a(0.25, 0.75) - b(0.25, 0.75)) + norm(a(0.75, 0.25) - b(0.75, 0.25));
}

/// Of all polynomials through a run of nodes, the one that its outermost nodes change the least.
/// As in ENO schemes, that avoids kinks and jumps in curvature.
template <int dim>
Bend<dim> fit_edge(const Link<dim> &edge)
{
  const std::deque<Node<dim>> nodes = nodes_round(edge);
  Bend<dim> best;
  double least_change = std::numeric_limits<double>::infinity();
  for (auto first = nodes.begin(); first->parameter <= 0; ++first)
    for (int degree = 2; degree <= fit_degree && degree < nodes.end() - first; ++degree)
    {
      const auto last = first + degree;
      if (last->parameter < 1)
        continue;
      const Bend<dim> bend = interpolate<dim>(first, last + 1);
      const double change =
          std::max(first->parameter < 0 ? distance(bend, interpolate<dim>(first + 1, last + 1)) : 0,
                   last->parameter > 1 ? distance(bend, interpolate<dim>(first, last)) : 0);
      if (change < least_change)
      {
        least_change = change;
        best = bend;
      }
    }
  return best;
}

template <int dim>
Bends<dim> fit_links(std::vector<Link<dim>> links, const double corner_angle)
{
  join_links(links, corner_angle);
  Bends<dim> bends;
  for (const Link<dim> &edge : links)
    if (const Bend<dim> bend = fit_edge(edge);
        bend.is_visible(edge.from.position, edge.to.position))
      set_bend(bends, edge.from.id, edge.to.id, bend);
  return bends;
}
} // namespace

Bends<2> fit_boundary(const std::vector<MeshCell<2>> &cells, const double corner_angle,
                      const bool has_axis)
{
  // The axis stays straight, however slender a tip on it is.
  const double on_axis = has_axis ? axis_rounding(cells) : -1;
  std::vector<Link<2>> links;
  for (const MeshCell<2> &cell : cells)
    for (int face = 0; face <= 2; ++face)
      if (cell.patches[face] != no_patch && !lies_on_axis(cell, face, on_axis))
        links.push_back(
            {cell.vertices[face_vertex(2, face, 0)], cell.vertices[face_vertex(2, face, 1)]});
  return fit_links(std::move(links), corner_angle);
}

Bends<3> fit_creases(const std::vector<std::array<MeshVertex<3>, 2>> &creases,
                     const double corner_angle)
{
  std::vector<Link<3>> links;
  for (const auto &[from, to] : creases)
    links.insert(links.end(), {{from, to}, {to, from}});
  return fit_links(std::move(links), corner_angle);
}
} // namespace rdmood
