#pragma once

#include <rdmood/residual/level.h>

#include <vector>

namespace rdmood
{
enum class SmoothnessTest
{
  none,
  classical,
  linearised
};

/// What the linearised test holds a gradient within.
enum class GradientBounds
{
  convex_hull,
  /// The bounds along each face normal of the cell: a polytope round the hull, and far cheaper.
  face_normals
};

enum class DetectedVariables
{
  density,
  density_and_pressure,
  all
};

struct DetectorSettings
{
  DetectedVariables variables = DetectedVariables::density;
  /// The bounds are relaxed by the larger of epsilon_1 * range and epsilon_2 * size.
  double epsilon_1 = 0;
  double epsilon_2 = 0;
  /// A range below this share of the size is a plateau.
  double plateau = 0;
  /// A pressure ratio across a cell that suggests a shock: see MaximumPrinciple. Zero for none.
  double contrast_limit = 0;
  SmoothnessTest smoothness = SmoothnessTest::linearised;
  /// Whether a cell that a demoted neighbour has changed can still pass as a smooth extremum.
  /// If not, its bounds are tighter too.
  bool pardon_beside_demoted = true;
  GradientBounds gradient_bounds = GradientBounds::convex_hull;
  /// How far a gradient may lie outside its bounds, as a share of their width.
  double gradient_slack = 0;

  /// The pressure ratio across a cell above which a compression counts as a shock. Zero for none.
  double shock_ratio = 0;

  /// The share by which the density or the pressure may dip beside a demoted cell, or in a cell
  /// whose pressure also rises above its bounds, however smooth it looks. Zero for no such rule.
  double dip_tolerance = 0;
  /// In a weak flow, epsilon_2 is at most this share of the flow's amplitude. Zero for no limit.
  double epsilon_3 = 0;
};

struct CascadeSettings
{
  /// From the most accurate scheme down.
  std::vector<Level> levels{Level::galerkin, Level::limited, Level::rusanov};
  bool demote_neighbours = false;
};
} // namespace rdmood
