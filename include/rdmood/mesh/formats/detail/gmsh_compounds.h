#pragma once

#include <rdmood/mesh/formats/detail/gmsh_shape.h>
#include <rdmood/mesh/formats/gmsh_elements.h>

#include <set>

namespace rdmood
{
/// The compound curves or the compound surfaces of Gmsh's current model. Gmsh meshes each on facets
/// of its members, so elements cross the seams, and nodes lie a little off the shapes.
class GmshCompounds
{
public:
  /// `is_used` tells whether a node is a corner of a cell. `scale` is that of GmshNodes.
  GmshCompounds(int dim, const std::function<bool(std::size_t)> &is_used, double scale);

  /// The nearest point of any member within half of the size, or else the point itself.
  Position<3> nearest(const Position<3> &in_mesh, double size_in_mesh) const;

  /// Those that are not on the holders' rims.
  std::set<std::size_t> inner_nodes() const;

  int dim;

  /// The entities whose elements may lie anywhere on a compound: the members, and the compounds.
  std::set<int> holders;

private:
  struct Member
  {
    GmshShape shape;
    std::vector<std::pair<Position<3>, GmshShape::Parameters>> samples;
    /// A ball that holds it.
    Position<3> centre;
    double radius;
  };

  static Member sampled(int dim, int tag);

  double scale;
  std::vector<Member> members;
};
} // namespace rdmood
