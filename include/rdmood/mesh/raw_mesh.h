#pragma once

#include <rdmood/mesh/bend.h>

#include <map>
#include <set>
#include <string>
#include <vector>

namespace rdmood
{
/// A Gmsh physical group, or a side of a box.
struct BoundaryGroup
{
  /// Either may be empty.
  std::string name;
  std::string number;

  bool operator<(const BoundaryGroup &other) const
  {
    return std::tie(name, number) < std::tie(other.name, other.number);
  }
};

/// The groups that a file defines but that hold no boundary face, each with the reason.
using IdleGroups = std::map<BoundaryGroup, std::string>;

/// A mesh as its source gives it: unchecked, and in any orientation.
template <int dim>
struct RawMesh
{
  /// Its vertices, in ascending order.
  using Face = std::array<Index, dim>;

  std::vector<Position<dim>> vertices;
  std::vector<std::array<Index, dim + 1>> simplices;
  /// Corners in the order of a walk round the cell.
  std::vector<std::array<Index, 4>> quadrilaterals;
  std::map<Face, std::set<BoundaryGroup>> groups;
  std::vector<std::string> warnings;

  /// The edges that the source curves. Those on the boundary are used.
  Bends<dim> bends;

  /// Whether all other edges are meant to be straight, as opposed to chords of an unknown shape.
  bool knows_shape = false;
  IdleGroups idle_groups;
};
} // namespace rdmood
