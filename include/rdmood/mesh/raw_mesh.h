#pragma once

#include <rdmood/base/vector.h>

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
};
} // namespace rdmood
