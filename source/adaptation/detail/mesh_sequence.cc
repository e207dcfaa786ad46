#include <rdmood/adaptation/detail/mesh_sequence.h>

#include <algorithm>
#include <cmath>

namespace rdmood
{
double knob(const char *name, double fallback);

int n_later_meshes(const MeshLimits &last, const double first_points)
{
  constexpr double least = 3;
  return static_cast<int>(std::min<double>(
      last.levels, std::max(least, knob("EXTRA", 0) + std::ceil(std::log2(last.points / first_points)))));
}

MeshLimits limits_before(const MeshLimits &last, const int n_following, const double present_points)
{
  constexpr double least_growth = 1.25;
  return {last.levels - n_following,
          std::clamp(least_growth * present_points, std::ldexp(last.points, -n_following),
                     last.points)};
}

std::array<double, 3> uncertainty(const std::vector<MeshResult> &meshes)
{
  // At first order, the last change is the error, and the one before is twice that. Either may be
  // small by chance.
  const std::size_t n = meshes.size();
  std::array<double, 3> sizes{};
  for (std::size_t c = 0; c < sizes.size(); ++c)
  {
    const auto change = [&](const std::size_t to)
    { return std::abs(meshes[to].coefficients[c] - meshes[to - 1].coefficients[c]); };
    sizes[c] = std::max(change(n - 1), n > 2 ? 0.5 * change(n - 2) : 0);
  }
  return sizes;
}
} // namespace rdmood
