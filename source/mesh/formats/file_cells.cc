#include <rdmood/base/place.h>
#include <rdmood/mesh/formats/file_cells.h>
#include <rdmood/mesh/outer_faces.h>

#include <numeric>

namespace rdmood
{
namespace
{
using Walks = std::vector<std::vector<int>>;

/// The tetrahedra from one point to the triangles of a cell's surface.
struct Cone
{
  Cone(const std::vector<Position<3>> &vertices, const std::vector<Triangle> &surface,
       const Index apex, const Position<3> &tip)
  {
    std::vector<double> volumes;
    for (const Triangle &base : surface)
      if (std::count(base.begin(), base.end(), apex) == 0)
      {
        cells.push_back({apex, base[0], base[1], base[2]});
        volumes.push_back(
            dot(vertices[base[0]] - tip, cross(vertices[base[1]] - tip, vertices[base[2]] - tip)));
      }
    const double sum = std::accumulate(volumes.begin(), volumes.end(), 0.);
    least_share = sum == 0 ? 0 : 1;
    for (std::size_t i = 0; sum != 0 && i < volumes.size(); ++i)
      least_share = std::min(least_share, volumes[i] / sum);
  }

  std::vector<std::array<Index, 4>> cells;

  /// Of the cell's volume. It is negative if the tetrahedra overlap.
  double least_share;
};
} // namespace

const Walks &sides_of_element(const int dim, const std::size_t n_corners)
{
  static const std::map<std::pair<int, std::size_t>, Walks> sides{
      {{2, 3}, {{0, 1}, {1, 2}, {2, 0}}},
      {{2, 4}, {{0, 1}, {1, 2}, {2, 3}, {3, 0}}},
      {{3, 4}, {{0, 2, 1}, {0, 1, 3}, {1, 2, 3}, {2, 0, 3}}},
      {{3, 5}, {{0, 3, 2, 1}, {0, 1, 4}, {1, 2, 4}, {2, 3, 4}, {3, 0, 4}}},
      {{3, 6}, {{0, 2, 1}, {3, 4, 5}, {0, 1, 4, 3}, {1, 2, 5, 4}, {2, 0, 3, 5}}},
      {{3, 8},
       {{0, 3, 2, 1}, {4, 5, 6, 7}, {0, 1, 5, 4}, {1, 2, 6, 5}, {2, 3, 7, 6}, {3, 0, 4, 7}}}};
  return sides.at({dim, n_corners});
}

const Walks &simplices_of_side(const std::size_t n_corners)
{
  static const std::array<Walks, 3> simplices{Walks{{0, 1}}, Walks{{0, 1, 2}},
                                              Walks{{0, 1, 2}, {0, 2, 3}, {0, 1, 3}, {1, 2, 3}}};
  return simplices.at(n_corners - 2);
}

template <>
void add_cell(RawMesh<2> &mesh, const ElementCorners &corners, const std::string & /*path*/)
{
  if (corners.size() == 3)
    mesh.simplices.push_back({corners[0], corners[1], corners[2]});
  else
    mesh.quadrilaterals.push_back({corners[0], corners[1], corners[2], corners[3]});
}

template <>
void add_cell(RawMesh<3> &mesh, const ElementCorners &corners, const std::string &path)
{
  if (corners.size() == 4)
    return mesh.simplices.push_back({corners[0], corners[1], corners[2], corners[3]});

  const auto is_lower = [&](const Index a, const Index b)
  {
    return std::pair(dot(mesh.vertices[a], slant<3>), a) <
           std::pair(dot(mesh.vertices[b], slant<3>), b);
  };
  std::vector<Triangle> surface;
  for (const std::vector<int> &side : sides_of_element(3, corners.size()))
  {
    // Some programs write a prism as a hexahedron with repeated corners.
    ElementCorners walk;
    for (std::size_t i = 0; i < side.size(); ++i)
      if (corners[side[i]] != corners[side[(i + 1) % side.size()]])
        walk.push_back(corners[side[i]]);
    std::rotate(walk.begin(), std::min_element(walk.begin(), walk.end(), is_lower), walk.end());
    for (std::size_t i = 2; i < walk.size(); ++i)
      surface.push_back({walk[0], walk[i - 1], walk[i]});
  }

  // From the lowest corner, all faces that hold it are cut. A cell that is far from convex needs a
  // new vertex in its middle.
  const Index lowest = *std::min_element(corners.begin(), corners.end(), is_lower);
  Position<3> centre{};
  for (const Index corner : corners)
    centre += (1. / corners.size()) * mesh.vertices[corner];
  const Cone from_corner(mesh.vertices, surface, lowest, mesh.vertices[lowest]);
  const Cone from_centre(mesh.vertices, surface, mesh.vertices.size(), centre);
  const bool needs_centre = from_corner.least_share < 0.25 * from_centre.least_share;
  const Cone &cone = needs_centre ? from_centre : from_corner;
  const char *kind = corners.size() == 8 ? "hexahedron" : corners.size() == 6 ? "prism" : "pyramid";
  if (!(cone.least_share > 0))
    throw InputError(
        text("In ", path, ", the ", kind, " at ", place(centre),
             " is flat, inverted in part, or too twisted to be split into tetrahedra."));
  if (needs_centre)
    mesh.vertices.push_back(centre);
  mesh.simplices.insert(mesh.simplices.end(), cone.cells.begin(), cone.cells.end());
}

template <int dim>
void add_to_group(RawMesh<dim> &mesh, const ElementCorners &side, const BoundaryGroup &group)
{
  for (const std::vector<int> &simplex : simplices_of_side(side.size()))
  {
    typename RawMesh<dim>::Face face{};
    for (int v = 0; v < dim; ++v)
      face[v] = side[simplex[v]];
    std::sort(face.begin(), face.end());
    mesh.groups[face].insert(group);
  }
}

template void add_to_group(RawMesh<2> &, const ElementCorners &, const BoundaryGroup &);
template void add_to_group(RawMesh<3> &, const ElementCorners &, const BoundaryGroup &);
} // namespace rdmood
