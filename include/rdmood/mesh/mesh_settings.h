#pragma once

#include <rdmood/mesh/symmetry.h>

#include <array>
#include <functional>
#include <string>
#include <vector>

namespace rdmood
{
struct BoundaryGroup;

/// Which boundaries cells follow.
enum class Curving
{
  none,
  /// The shapes that a script or a high-order file gives.
  given,
  /// Those, or else curves through the file's nodes.
  fitted
};

/// How a file's cells get their shapes. A state fits only its own cells, so a resumed run keeps the
/// rules that it began with.
enum class ShapeRules
{
  /// Those of release 0.1.0.
  first = 1,
  /// These also mend the axis, compound surfaces and all thin layers.
  second
};

/// How often adaptation may halve an edge, and the most cells that it starts from. With more, the
/// numbers of the finest vertices would not fit into 64 bits.
constexpr int max_levels(const int dim)
{
  return dim == 3 ? 12 : 15;
}

constexpr double most_first_cells(const int dim)
{
  return dim == 3 ? 1.6e7 : 1e9;
}

/// A mesh file, or else a box.
struct MeshSettings
{
  std::string file;
  std::vector<double> lower_corner;
  std::vector<double> upper_corner;
  std::vector<int> cells;
  std::array<bool, 3> periodic{};
  int refinements = 0;
  Curving curving = Curving::given;

  /// In degrees. A fitted boundary keeps sharper turns.
  double corner_angle = 30;

  /// Whether the case names a group in a condition. Periodic sides of any shape leave those out.
  std::function<bool(const BoundaryGroup &)> has_condition;

  /// What mesh_file_dimension says of the file.
  int file_dimension = 2;

  Symmetry symmetry = Symmetry::plane;
  /// Where that is set, for messages.
  std::string symmetry_origin = "Symmetry";
  ShapeRules shape_rules = ShapeRules::second;

  int dimension() const { return file.empty() ? static_cast<int>(cells.size()) : file_dimension; }
  std::string name() const { return file.empty() ? "the box" : file; }
};
} // namespace rdmood
