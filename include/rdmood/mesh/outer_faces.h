#pragma once

#include <rdmood/mesh/coarse_mesh.h>

namespace rdmood
{
/// A direction that no edge is likely to be normal to, for sorting points without ties.
inline constexpr Vector<2> slant{{0.5403023058681398, 0.8414709848078965}};

/// An edge that one cell alone holds, with that cell on its left.
struct OuterFace
{
  std::array<Index, 2> vertices;
  Position<2> centre;

  /// From the centre to the second vertex.
  Vector<2> half;
  Patch patch;
};

/// Of positively oriented cells, before any periodic sides are joined.
std::vector<OuterFace> outer_faces(const std::vector<MeshCell<2>> &cells, const RawMesh<2> &raw);

/// Calls visit(a, b) for each face b whose centre lies on face a, once a is moved by `shift`, to
/// within `tolerance` times a's length.
void for_each_contact(const std::vector<OuterFace> &faces, const Vector<2> &shift, double tolerance,
                      const std::function<void(const OuterFace &, const OuterFace &)> &visit);
} // namespace rdmood
