#pragma once

#include <rdmood/mesh/coarse_mesh.h>

namespace rdmood
{
/// A direction that no edge is likely to be normal to, for sorting points without ties.
template <int dim>
inline constexpr Vector<dim> slant{{1}};
template <>
inline constexpr Vector<2> slant<2>{{0.5403023058681398, 0.8414709848078965}};
template <>
inline constexpr Vector<3> slant<3>{{0.3401958604291863, 0.5298236646831446, 0.7768870987953672}};

/// A face that one cell alone holds.
template <int dim>
struct OuterFace
{
  /// Whether a point at this offset from the centre lies on the face, to within `tolerance` times
  /// its size.
  bool covers(const Vector<dim> &offset, const double tolerance) const
  {
    // The edges count: of a square that is cut both ways, each centre lies on the other diagonal.
    return std::abs(dot(offset, outer_normal)) < 2 * tolerance * reach &&
           std::all_of(gradients.begin(), gradients.end(),
                       [&](const Vector<dim> &gradient)
                       { return 1. / dim + dot(gradient, offset) > -tolerance; });
  }

  std::array<Index, dim> vertices;
  Position<dim> centre;

  /// From the centre to each vertex.
  std::array<Vector<dim>, dim> spokes;

  /// Of each vertex's barycentric coordinate, along the face.
  std::array<Vector<dim>, dim> gradients;

  /// The longest spoke.
  double reach;
  double measure;
  Vector<dim> outer_normal;
  Patch patch;
};

template <int dim>
using OuterFaces = std::vector<OuterFace<dim>>;

/// Of positively oriented cells, before any periodic sides are joined.
template <int dim>
OuterFaces<dim> outer_faces(const std::vector<MeshCell<dim>> &cells, const RawMesh<dim> &raw,
                            KnownConnectivity<dim> known = nullptr);

/// Calls visit(a, b) for each face b whose centre lies on face a, once a is moved by `shift`, to
/// within `tolerance` times a's size.
template <int dim, typename Visitor>
void for_each_contact(const OuterFaces<dim> &faces, const Vector<dim> &shift,
                      const double tolerance, const Visitor &visit)
{
  struct Entry
  {
    double height;
    Position<dim> centre;
    const OuterFace<dim> *face;
  };
  std::vector<Entry> sorted;
  for (const OuterFace<dim> &face : faces)
    sorted.push_back({dot(face.centre, slant<dim>), face.centre, &face});
  std::stable_sort(sorted.begin(), sorted.end(),
                   [](const Entry &a, const Entry &b) { return a.height < b.height; });
  for (const Entry &entry : sorted)
  {
    const OuterFace<dim> &face = *entry.face;
    const double height = entry.height + dot(shift, slant<dim>);
    const auto is_below = [&](const Entry &other) { return other.height < height - face.reach; };
    for (auto near = std::partition_point(sorted.begin(), sorted.end(), is_below);
         near != sorted.end() && near->height <= height + face.reach; ++near)
    {
      const Vector<dim> gap = near->centre - face.centre - shift;
      if (dot(gap, gap) < face.reach * face.reach && near->face != &face &&
          face.covers(gap, tolerance))
        visit(face, *near->face);
    }
  }
}
} // namespace rdmood
