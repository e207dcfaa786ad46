#include <rdmood/mesh/box.h>
#include <rdmood/mesh/lattice_paths.h>

namespace rdmood
{
namespace
{
double coordinate(const MeshSettings &box, const int direction, const Index i)
{
  const double share = static_cast<double>(i) / box.cells[direction];
  const double lower = box.lower_corner[direction];
  const double upper = box.upper_corner[direction];
  return share == 1 ? upper : lower + share * (upper - lower);
}
} // namespace

template <>
RawMesh<1> make_box(const MeshSettings &settings)
{
  const Index n = settings.cells[0];
  RawMesh<1> mesh;
  for (Index i = 0; i <= n; ++i)
    mesh.vertices.push_back({{coordinate(settings, 0, i)}});
  for (Index i = 0; i < n; ++i)
    mesh.simplices.push_back({i, i + 1});
  mesh.groups[{0}] = {{"left", ""}};
  mesh.groups[{n}] = {{"right", ""}};
  return mesh;
}

template <>
RawMesh<2> make_box(const MeshSettings &settings)
{
  const Index nx = settings.cells[0];
  const Index ny = settings.cells[1];
  const auto vertex = [&](const Index i, const Index j) { return i + (nx + 1) * j; };

  RawMesh<2> mesh;
  for (Index j = 0; j <= ny; ++j)
    for (Index i = 0; i <= nx; ++i)
      mesh.vertices.push_back({{coordinate(settings, 0, i), coordinate(settings, 1, j)}});
  for (Index j = 0; j < ny; ++j)
    for (Index i = 0; i < nx; ++i)
      mesh.quadrilaterals.push_back(
          {vertex(i, j), vertex(i + 1, j), vertex(i + 1, j + 1), vertex(i, j + 1)});

  for (Index j = 0; j < ny; ++j)
  {
    mesh.groups[{vertex(0, j), vertex(0, j + 1)}] = {{"left", ""}};
    mesh.groups[{vertex(nx, j), vertex(nx, j + 1)}] = {{"right", ""}};
  }
  for (Index i = 0; i < nx; ++i)
  {
    mesh.groups[{vertex(i, 0), vertex(i + 1, 0)}] = {{"bottom", ""}};
    mesh.groups[{vertex(i, ny), vertex(i + 1, ny)}] = {{"top", ""}};
  }
  return mesh;
}

CubeGrid::CubeGrid(const MeshSettings &settings) : box(settings)
{
  for (int &count : box.cells)
    count <<= settings.refinements;
  box.refinements = 0;
  const std::array<const char *, 6> names{"left", "right", "bottom", "top", "back", "front"};
  for (int side = 0; side < 6; ++side)
  {
    side_patches[side] = box.periodic[side / 2] ? no_patch : static_cast<int>(sides.size());
    if (box.periodic[side / 2])
      idle_groups[{names[side], ""}] = periodic_side_is_idle;
    else
      sides.push_back({names[side], ""});
  }
}

MeshVertex<3> CubeGrid::vertex(const Cube &corner) const
{
  MeshVertex<3> result{};
  for (int d = 2; d >= 0; --d)
  {
    const int n = box.cells[d];
    const bool is_image = box.periodic[d] && corner[d] == n;
    result.id = result.id * (n + 1) + corner[d];
    result.periodic_id = result.periodic_id * (n + 1) + (is_image ? 0 : corner[d]);
    result.position[d] = coordinate(box, d, corner[d]);
    result.shift |= is_image ? 1U << d : 0;
    result.on_periodic_side = result.on_periodic_side || (box.periodic[d] && corner[d] % n == 0);
  }
  return result;
}

std::array<MeshCell<3>, 6> CubeGrid::cells(const Cube &cube) const
{
  std::array<MeshCell<3>, 6> result{};
  const GlobalIndex number =
      cube[0] + box.cells[0] * (cube[1] + GlobalIndex(box.cells[1]) * cube[2]);
  const auto paths = lattice_paths<3>(cube);
  for (std::size_t p = 0; p < paths.size(); ++p)
  {
    MeshCell<3> &cell = result[p];
    cell.id = paths.size() * number + p;
    for (int v = 0; v <= 3; ++v)
    {
      cell.vertices[v] = vertex(paths[p][v]);
      cell.patches[v] = no_patch;
      for (int side = 0; side < 6; ++side)
      {
        const auto is_on_side = [&](const Cube &corner)
        { return corner[side / 2] == side % 2 * box.cells[side / 2]; };
        if (!is_on_side(paths[p][v]) &&
            std::count_if(paths[p].begin(), paths[p].end(), is_on_side) == 3)
          cell.patches[v] = side_patches[side];
      }
    }
  }
  return result;
}
} // namespace rdmood
