#include <rdmood/mesh/detail/axis_repair.h>

#include <algorithm>
#include <boost/algorithm/string/predicate.hpp>

namespace rdmood
{
namespace
{
/// How far a vertex may be off, as shares of the mesh's size and of its cells' radial height.
struct Tolerance
{
  double of_mesh;
  double of_cell;
};
/// Above the axis it might be a wire. Cells a hundred times as high would not notice one.
constexpr Tolerance if_in_doubt{1e-5, 1e-2};
/// Below the axis, or in a group that is called so, it can be nothing else.
constexpr Tolerance if_certain{1e-3, 0.25};
/// As in axis_rounding.
constexpr double share_of_rounding = 1e-10;
} // namespace

double move_onto_axis(RawMesh<2> &mesh)
{
  std::vector<Position<2>> &x = mesh.vertices;
  const auto [left, right] = std::minmax_element(
      x.begin(), x.end(), [](const auto &a, const auto &b) { return a[0] < b[0]; });
  double size = (*right)[0] - (*left)[0];
  double reach = 0;
  for (const Position<2> &vertex : x)
  {
    size = std::max(size, vertex[1]);
    reach = std::max(reach, norm(vertex));
  }

  std::vector<const Tolerance *> tolerances(x.size(), &if_in_doubt);
  for (const auto &[edge, groups] : mesh.groups)
    for (const BoundaryGroup &group : groups)
      if (boost::icontains(group.name, "axis"))
        tolerances[edge[0]] = tolerances[edge[1]] = &if_certain;
  std::vector<double> room(x.size());
  for (Index v = 0; v < x.size(); ++v)
  {
    tolerances[v] = x[v][1] < 0 ? &if_certain : tolerances[v];
    room[v] = tolerances[v]->of_mesh * size;
  }
  std::set<std::array<Index, 2>> outer_edges;
  const auto add = [&](const auto &corners)
  {
    const auto [low, high] =
        std::minmax_element(corners.begin(), corners.end(),
                            [&](const Index a, const Index b) { return x[a][1] < x[b][1]; });
    for (std::size_t i = 0; i < corners.size(); ++i)
    {
      room[corners[i]] =
          std::min(room[corners[i]], tolerances[corners[i]]->of_cell * (x[*high][1] - x[*low][1]));
      const auto [from, to] = std::minmax(corners[i], corners[(i + 1) % corners.size()]);
      if (std::max(x[from][1], x[to][1]) <= if_certain.of_mesh * size &&
          outer_edges.erase({from, to}) == 0)
        outer_edges.insert({from, to});
    }
  };
  std::for_each(mesh.simplices.begin(), mesh.simplices.end(), add);
  std::for_each(mesh.quadrilaterals.begin(), mesh.quadrilaterals.end(), add);

  // Above the axis, only whole edges count: a lone vertex there is a narrow gap.
  const auto is_near = [&](const Index v) { return std::abs(x[v][1]) <= room[v]; };
  std::set<Index> moved;
  for (Index v = 0; v < x.size(); ++v)
    if (x[v][1] < 0 && is_near(v))
      moved.insert(v);
  for (const auto &[from, to] : outer_edges)
  {
    const auto bend = mesh.bends.find({from, to});
    if (!is_near(from) || !is_near(to) ||
        (bend != mesh.bends.end() &&
         bend->second.sag(x[to] - x[from]) >
             std::min({room[from], room[to], if_in_doubt.of_mesh * size})))
      continue;
    moved.insert({from, to});
    mesh.bends.erase({from, to});
  }

  double longest = 0;
  for (const Index v : moved)
    longest = std::max(longest, std::abs(x[v][1]));
  if (longest <= share_of_rounding * reach)
    return 0;
  for (const Index v : moved)
    x[v][1] = 0;
  return longest;
}
} // namespace rdmood
