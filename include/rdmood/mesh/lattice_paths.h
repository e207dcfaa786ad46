#pragma once

#include <algorithm>
#include <array>
#include <numeric>

namespace rdmood
{
/// Cuts the unit cube at `corner` into simplices, one for each order in which a path to the far
/// corner can take the axes. They are positively oriented, and match those of other cubes.
template <int dim>
auto lattice_paths(const std::array<int, dim> &corner)
{
  std::array<std::array<std::array<int, dim>, dim + 1>, dim == 3 ? 6 : dim> paths{};
  std::array<int, dim> axes{};
  std::iota(axes.begin(), axes.end(), 0);
  for (auto &path : paths)
  {
    path[0] = corner;
    bool is_mirrored = false;
    for (int step = 0; step < dim; ++step)
    {
      path[step + 1] = path[step];
      ++path[step + 1][axes[step]];
      for (int earlier = 0; earlier < step; ++earlier)
        is_mirrored = is_mirrored != (axes[earlier] > axes[step]);
    }
    if (is_mirrored)
      std::swap(path[1], path[dim]);
    std::next_permutation(axes.begin(), axes.end());
  }
  return paths;
}
} // namespace rdmood
