#pragma once

#include <rdmood/mesh/cell.h>

#include <string>
#include <vector>

namespace rdmood
{
/// A curve or a surface of Gmsh's current model.
class GmshShape
{
public:
  using Parameters = std::vector<double>;

  GmshShape(int dim, int tag);

  Position<3> at(const Parameters &parameters) const;

  /// From a start to the nearest point to the target, and whether it got there. `size` is that of
  /// the cells. Gmsh's own search is slow, and near a sharp edge it can land on the other side.
  std::pair<Position<3>, bool> descend(Parameters place, const Position<3> &target,
                                       double size) const;

  int dim;
  int tag;
  Parameters low;
  Parameters high;

private:
  /// Gmsh's own kernel gives a plane the bounds 0 and 1, whatever its size.
  bool is_bounded;
};

std::string gmsh_type(int dim, int tag);

/// Whether an entity is only a mesh, with no shape.
bool is_bare_mesh(int dim, int tag);
} // namespace rdmood
