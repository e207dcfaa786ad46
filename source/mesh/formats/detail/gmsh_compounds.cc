#include <rdmood/base/record.h>
#include <rdmood/mesh/formats/detail/gmsh_compounds.h>

#include <algorithm>
#include <gmsh.h>

namespace rdmood
{
namespace
{
/// Gmsh gives a compound the tag of its first member, plus this.
constexpr int compound_offset = 100000;

/// Whether an entity still has a mesh of its own, and cells use it. Gmsh does not list the members.
bool is_intact(const GmshShape &shape, const std::function<bool(std::size_t)> &is_used)
{
  std::vector<std::size_t> nodes;
  std::vector<double> x;
  std::vector<double> values;
  gmsh::model::mesh::getNodes(nodes, x, values, shape.dim, shape.tag, false, true);
  for (std::size_t i = 0; i < std::min(nodes.size(), values.size() / shape.dim); ++i)
  {
    const Position<3> node = to_vector<3>(&x[3 * i]);
    const double *own = &values[shape.dim * i];
    if (norm(shape.at({own, own + shape.dim}) - node) > 1e-9 * norm(node))
      return false;
  }

  gmsh::model::mesh::getNodes(nodes, x, values, shape.dim, shape.tag, true, false);
  const std::set<std::size_t> own_nodes(nodes.begin(), nodes.end());
  std::size_t n_corners = 0;
  std::size_t n_sound = 0;
  for_each_gmsh_element(shape.dim, shape.tag,
                        [&](const GmshElement &element)
                        {
                          n_corners += element.n_corners;
                          n_sound +=
                              std::count_if(element.nodes, element.nodes + element.n_corners,
                                            [&](const std::size_t node)
                                            { return is_used(node) && own_nodes.count(node) > 0; });
                        });
  return n_corners > 0 && n_sound == n_corners;
}
} // namespace

GmshCompounds::GmshCompounds(const int dim, const std::function<bool(std::size_t)> &is_used,
                             const double scale)
    : dim(dim), scale(scale)
{
  gmsh::vectorpair entities;
  gmsh::model::getEntities(entities, dim);
  std::set<int> shapes;
  for (const auto &entity : entities)
    if (!is_bare_mesh(dim, entity.second))
      shapes.insert(entity.second);
  for (const auto &entity : entities)
    if (shapes.count(entity.second) == 0 && shapes.count(entity.second - compound_offset) > 0)
      holders.insert(entity.second);
  if (holders.empty())
    return;

  for (const int tag : shapes)
    if (!is_intact(GmshShape(dim, tag), is_used))
    {
      members.push_back(sampled(dim, tag));
      holders.insert(tag);
    }
}

GmshCompounds::Member GmshCompounds::sampled(const int dim, const int tag)
{
  constexpr int n = 24;
  Member member{GmshShape(dim, tag), {}, {}, 0};
  const GmshShape &shape = member.shape;
  for (int sample = 0; sample < n * n; ++sample)
  {
    const int row = sample / n;
    const std::array<double, 2> shares{dim == 1 ? (sample + 0.5) / (n * n) : (row + 0.5) / n,
                                       (sample % n + 0.5) / n};
    GmshShape::Parameters place(dim);
    for (int d = 0; d < dim; ++d)
      place[d] = shape.low[d] + shares[d] * (shape.high[d] - shape.low[d]);
    member.samples.emplace_back(shape.at(place), place);
  }

  Position<3> low{};
  Position<3> high{};
  gmsh::model::getBoundingBox(dim, tag, low[0], low[1], low[2], high[0], high[1], high[2]);
  member.centre = 0.5 * (low + high);
  member.radius = 0.5 * norm(high - low);
  // The box may be only that of a surface's rim.
  for (std::size_t i = 0; i < member.samples.size() && gmsh_type(dim, tag) != "Plane"; ++i)
    member.radius = std::max(member.radius, norm(member.samples[i].first - member.centre));
  return member;
}

std::set<std::size_t> GmshCompounds::inner_nodes() const
{
  std::set<std::size_t> all;
  for (const int holder : holders)
  {
    std::vector<std::size_t> nodes;
    std::vector<double> x;
    std::vector<double> values;
    gmsh::model::mesh::getNodes(nodes, x, values, dim, holder, false, false);
    all.insert(nodes.begin(), nodes.end());
  }
  return all;
}

Position<3> GmshCompounds::nearest(const Position<3> &in_mesh, const double size_in_mesh) const
{
  const Position<3> target = (1 / scale) * in_mesh;
  const double size = size_in_mesh / scale;
  Position<3> best = in_mesh;
  double least_distance = 0.5 * size;
  for (const Member &member : members)
  {
    if (norm(target - member.centre) > member.radius + 0.5 * size)
      continue;
    const auto start = std::min_element(member.samples.begin(), member.samples.end(),
                                        [&](const auto &a, const auto &b) {
                                          return dot(a.first - target, a.first - target) <
                                                 dot(b.first - target, b.first - target);
                                        });
    if (const Position<3> point = member.shape.descend(start->second, target, size).first;
        norm(point - target) < least_distance)
    {
      least_distance = norm(point - target);
      best = scale * point;
    }
  }
  return best;
}
} // namespace rdmood
