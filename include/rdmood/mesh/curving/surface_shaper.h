#pragma once

#include <rdmood/mesh/bend.h>

#include <set>

namespace rdmood
{
/// Bends the triangles of a surface, one by one, onto its true shape.
class SurfaceShaper
{
public:
  /// Gives the true place of a triangle's point, given a first guess of it.
  using Surface = std::function<Position<3>(const FacePoint &, const Position<3> &)>;

  /// Keeps references to both, and adds to them.
  SurfaceShaper(Bends<3> &bends, Bulges &bulges) : bends(bends), bulges(bulges) {}

  /// The edge keeps the bend that it has, or stays straight.
  void keep(const Index from, const Index to)
  {
    kept.insert({std::min(from, to), std::max(from, to)});
  }

  /// An edge takes its bend from the first triangle that has it.
  void shape(const Triangle &triangle, const std::array<Position<3>, 3> &corners,
             const Surface &surface);

private:
  Bends<3> &bends;
  Bulges &bulges;
  std::set<std::array<Index, 2>> kept;
};
} // namespace rdmood
