#include <rdmood/mesh/formats/detail/gmsh_shape.h>
#include <rdmood/mesh/formats/gmsh_curves.h>

#include <gmsh.h>

#include <algorithm>
#include <optional>

namespace rdmood
{
namespace
{

template <int dim>
class Curve
{
public:
  Curve(const int tag, const ShapeRules rules) : tag(tag), rules(rules)
  {
    std::vector<double> low;
    std::vector<double> high;
    gmsh::model::getParametrizationBounds(1, tag, low, high);
    bounds = {low.at(0), high.at(0)};

    std::vector<std::size_t> nodes;
    std::vector<double> coordinates;
    std::vector<double> values;
    gmsh::model::mesh::getNodes(nodes, coordinates, values, 1, tag, false, true);
    for (std::size_t i = 0; i < std::min(nodes.size(), values.size()); ++i)
      parameters[nodes[i]] = values[i];
    gmsh::model::mesh::getNodes(nodes, coordinates, values, 1, tag, true, false);
    for (std::size_t i = 0; i < nodes.size(); ++i)
      std::copy_n(&coordinates[3 * i], dim, positions[nodes[i]].entries.begin());
  }

  /// Nothing if the nodes do not lie on the curve. The offsets are normal to the chord, so that
  /// they do not depend on how the curve is parametrised, unless it overhangs.
  std::optional<Bend<dim>> bend(const std::array<std::size_t, 2> &nodes) const
  {
    if (positions.count(nodes[0]) == 0 || positions.count(nodes[1]) == 0)
      return std::nullopt;
    const std::array<double, 2> ends{parameter(nodes[0], nodes[1]), parameter(nodes[1], nodes[0])};
    const Position<dim> start = at(ends[0]);
    const Vector<dim> chord = at(ends[1]) - start;
    if (!(norm(start - positions.at(nodes[0])) + norm(start + chord - positions.at(nodes[1])) <
          1e-2 * norm(chord)))
      return std::nullopt;
    if (overhangs(ends, start, chord))
      return Bend<dim>::through(
          [&](const double share)
          { return at(ends[0] + share * (ends[1] - ends[0])) - start - share * chord; });
    return Bend<dim>::through(
        [&](const double share)
        {
          std::array<double, 2> bracket = ends;
          for (int halving = 0; halving < 52; ++halving)
          {
            const double middle = 0.5 * (bracket[0] + bracket[1]);
            bracket[dot(at(middle) - start, chord) < share * dot(chord, chord) ? 0 : 1] = middle;
          }
          return at(bracket[0]) - start - share * chord;
        });
  }

private:
  Position<dim> at(const double value) const
  {
    std::vector<double> x;
    gmsh::model::getValue(1, tag, {value}, x);
    Position<dim> position{};
    for (int d = 0; d < dim; ++d)
      position[d] = x.at(d);
    return position;
  }

  /// Whether the curve turns back along the chord, as round a thin tip.
  bool overhangs(const std::array<double, 2> &ends, const Position<dim> &start,
                 const Vector<dim> &chord) const
  {
    constexpr int n_samples = 16;
    Position<dim> last = start;
    for (int sample = 1; sample <= n_samples; ++sample)
    {
      const Position<dim> next = at(ends[0] + (ends[1] - ends[0]) * sample / n_samples);
      if (dot(next - last, chord) < 0)
        return true;
      last = next;
    }
    return false;
  }

  /// An end of the curve has none of its own. On a closed curve it has two, and the neighbour
  /// picks.
  double parameter(const std::size_t node, const std::size_t neighbour) const
  {
    if (const auto own = parameters.find(node); own != parameters.end())
      return own->second;
    const Position<dim> &x = positions.at(node);
    const bool is_closed =
        norm(at(bounds[0]) - at(bounds[1])) < 1e-3 * norm(positions.at(neighbour) - x);
    if (const auto next = parameters.find(neighbour); is_closed && next != parameters.end())
    {
      // At a higher order, the first edge's own nodes lie before the neighbour.
      const auto n_before =
          std::count_if(parameters.begin(), parameters.end(),
                        [&](const auto &other) { return other.second < next->second; });
      return bounds[(rules == ShapeRules::first ? n_before == 0
                                                : 2UL * n_before + 1 < parameters.size())
                        ? 0
                        : 1];
    }
    return bounds[norm(at(bounds[0]) - x) < norm(at(bounds[1]) - x) ? 0 : 1];
  }

  int tag;
  ShapeRules rules;
  std::array<double, 2> bounds{};
  std::map<std::size_t, double> parameters;
  std::map<std::size_t, Position<dim>> positions;
};
} // namespace

template <int dim>
std::vector<CurveEdge<dim>> edges_of_gmsh_curves(const ShapeRules rules)
{
  std::vector<CurveEdge<dim>> edges;
  gmsh::vectorpair curves;
  gmsh::model::getEntities(curves, 1);
  for (const auto &entity : curves)
  {
    const int tag = entity.second;
    if (gmsh_type(1, tag) == "Line" || is_bare_mesh(1, tag))
      continue;
    const Curve<dim> curve(tag, rules);
    std::vector<int> types;
    gmsh::model::mesh::getElementTypes(types, 1, tag);
    for (const int type : types)
    {
      std::vector<std::size_t> ends;
      gmsh::model::mesh::getElementEdgeNodes(type, ends, tag, true);
      for (std::size_t i = 0; i < ends.size(); i += 2)
        if (const auto bend = curve.bend({ends[i], ends[i + 1]}))
          edges.push_back({{ends[i], ends[i + 1]}, *bend});
    }
  }
  return edges;
}

template std::vector<CurveEdge<2>> edges_of_gmsh_curves(ShapeRules);
template std::vector<CurveEdge<3>> edges_of_gmsh_curves(ShapeRules);

bool has_gmsh_geometry()
{
  gmsh::vectorpair curves;
  gmsh::model::getEntities(curves, 1);
  return !std::all_of(curves.begin(), curves.end(),
                      [](const auto &curve) { return is_bare_mesh(1, curve.second); });
}

template <int dim>
Vector<dim> offset_through_nodes(const std::vector<Position<dim>> &nodes, const double t)
{
  const int order = static_cast<int>(nodes.size()) - 1;
  Vector<dim> offset{};
  for (int i = 1; i < order; ++i)
  {
    double weight = 1;
    for (int j = 0; j <= order; ++j)
      weight *= i == j ? 1 : (t * order - j) / (i - j);
    offset +=
        weight * (nodes[i] - nodes[0] - static_cast<double>(i) / order * (nodes.back() - nodes[0]));
  }
  return offset;
}

template Vector<2> offset_through_nodes(const std::vector<Position<2>> &, double);
template Vector<3> offset_through_nodes(const std::vector<Position<3>> &, double);

Bend<2> bend_through_nodes(const std::vector<Position<2>> &nodes)
{
  return Bend<2>::through([&](const double t) { return offset_through_nodes(nodes, t); });
}
} // namespace rdmood
