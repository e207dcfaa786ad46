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

/// By their dimension, for messages: Gmsh's words for shapes, ours for them, and for their
/// elements.
inline constexpr std::array<const char *, 4> gmsh_entities{"Point", "Curve", "Surface", "Volume"};
inline constexpr std::array<const char *, 4> shape_words{"point", "curve", "surface", "volume"};
inline constexpr std::array<const char *, 4> element_words{"vertex", "edge", "face", "cell"};

inline constexpr const char *periodic_side_is_idle =
    "it is a periodic side, and those take no condition";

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

  /// In 3D, the same for triangles as `bends` for edges.
  Bulges bulges;
};
} // namespace rdmood
