#include "meshes.h"

#include <rdmood/mood/convex_hull.h>

#include <gtest/gtest.h>

using namespace rdmood;

namespace
{
/// A turned box, flat in its last directions, with its corners and some inner points.
void check_box(const std::uint64_t seed, const int n_flat)
{
  const auto draw = [&](const int slot) { return 2 * test::noise(seed, slot) - 1; };
  std::array<Vector<3>, 3> axes{{{{draw(0), draw(1), draw(2)}}}};
  axes[1] = cross(axes[0], {{draw(3), draw(4), draw(5)}});
  axes[2] = cross(axes[0], axes[1]);

  std::vector<Vector<3>> points(20);
  Vector<3> gap{};
  Vector<3> diagonal{};
  for (int d = 0; d < 3; ++d)
  {
    const double half = d < 3 - n_flat ? 1 + 0.5 * draw(6 + d) : 0;
    const double centre = half == 0 && seed % 2 == 0 ? 0 : 1.5 * draw(9 + d);
    gap[d] = std::max(0., std::abs(centre) - half);
    diagonal[d] = 2 * half;
    for (int i = 0; i < 20; ++i)
    {
      const double place = i < 12 ? draw(12 + 3 * i + d) : 2 * (i >> d & 1) - 1;
      points[i] += (centre + half * place) / norm(axes[d]) * axes[d];
    }
  }

  const auto point = [&](const int i) { return points[i]; };
  const double slack = norm(gap) / norm(diagonal);
  EXPECT_TRUE(is_near_hull<3>(20, point, slack + 1e-9)) << "seed " << seed;
  EXPECT_TRUE(slack < 1e-9 || !is_near_hull<3>(20, point, slack - 1e-9)) << "seed " << seed;
}
} // namespace

TEST(mood_convex_hull, finds_the_distance_to_a_box_a_rectangle_and_a_segment)
{
  for (std::uint64_t seed = 0; seed < 2000; ++seed)
    for (const int n_flat : {0, 1, 2})
      check_box(seed, n_flat);
}
