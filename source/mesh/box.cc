#include <rdmood/mesh/box.h>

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
} // namespace rdmood
