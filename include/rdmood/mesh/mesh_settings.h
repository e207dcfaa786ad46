#pragma once

#include <array>
#include <string>
#include <vector>

namespace rdmood
{
/// A Gmsh file, or else a box.
struct MeshSettings
{
  std::string file;
  std::vector<double> lower_corner;
  std::vector<double> upper_corner;
  std::vector<int> cells;
  std::array<bool, 2> periodic{};
  int refinements = 0;

  int dimension() const { return file.empty() ? static_cast<int>(cells.size()) : 2; }
  std::string name() const { return file.empty() ? "the box" : file; }
};
} // namespace rdmood
