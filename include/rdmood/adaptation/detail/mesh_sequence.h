#pragma once

#include <array>
#include <vector>

namespace rdmood
{
/// A steady flow's lift, drag and moment on one mesh.
struct MeshResult
{
  double points;
  std::array<double, 3> coefficients;
};

/// The limits for a steady run's next mesh.
struct MeshLimits
{
  int levels;
  double points;
};

/// That a cell may gain from one mesh to the next.
inline constexpr int most_new_steady_levels = 3;

/// How many meshes follow the first. Each may have a level more than the one before.
int n_later_meshes(const MeshLimits &last, double first_points, int dim);

/// Of the mesh that has so many others after it.
MeshLimits limits_before(const MeshLimits &last, int n_following, double present_points, int dim);

/// How far the last mesh's coefficients may be from the truth. It needs two meshes.
std::array<double, 3> uncertainty(const std::vector<MeshResult> &meshes, int dim);
} // namespace rdmood
