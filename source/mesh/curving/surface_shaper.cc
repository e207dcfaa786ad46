#include <rdmood/mesh/curving/surface_shaper.h>

#include <algorithm>

namespace rdmood
{
void SurfaceShaper::shape(const Triangle &triangle, const std::array<Position<3>, 3> &corners,
                          const Surface &surface)
{
  std::array<int, 3> order{0, 1, 2};
  std::sort(order.begin(), order.end(), [&](int a, int b) { return triangle[a] < triangle[b]; });
  const std::array<std::array<int, 2>, 3> edges{
      {{order[0], order[1]}, {order[0], order[2]}, {order[1], order[2]}}};

  std::array<Bend<3>, 3> own{};
  for (int e = 0; e < 3; ++e)
  {
    const int from = edges[e][0];
    const int to = edges[e][1];
    const std::array<Index, 2> key{triangle[from], triangle[to]};
    const auto offset = [&](const double t)
    {
      FacePoint at{};
      at[from] = 1 - t;
      at[to] = t;
      const Position<3> chord = corners[from] + t * (corners[to] - corners[from]);
      return surface(at, chord) - chord;
    };
    if (kept.insert(key).second)
      if (const auto bend = Bend<3>::through(offset); bend.is_visible(corners[from], corners[to]))
        bends[key] = bend;
    if (const auto bend = bends.find(key); bend != bends.end())
      own[e] = bend->second;
  }

  const Vector<3> area = cross(corners[1] - corners[0], corners[2] - corners[0]);
  double height = 0;
  const Bulge bulge = Bulge::through(
      [&](const FacePoint &sorted)
      {
        FacePoint at{};
        Position<3> guess = corners[0];
        for (int v = 0; v < 3; ++v)
        {
          at[order[v]] = sorted[v];
          guess += sorted[v] * (corners[order[v]] - corners[0]);
        }
        for (int e = 0; e < 3; ++e)
          guess += own[e](at[edges[e][0]], at[edges[e][1]]);
        const Vector<3> rest = surface(at, guess) - guess;
        height = std::max(height, std::abs(dot(rest, area)) / norm(area));
        return rest;
      });
  if (height > 1e-9 * std::sqrt(norm(area)) + 1e-14 * norm(corners[0]))
    bulges[{triangle[order[0]], triangle[order[1]], triangle[order[2]]}] = bulge;
}
} // namespace rdmood
