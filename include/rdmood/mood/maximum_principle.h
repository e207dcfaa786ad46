#pragma once

#include <rdmood/base/detail/rounding.h>
#include <rdmood/mood/detail/ranges.h>
#include <rdmood/mood/mood_settings.h>
#include <rdmood/residual/boundary_faces.h>

namespace rdmood
{

/// The relaxed discrete maximum principle, and the plateau test that waives it.
template <int dim, int degree>
class MaximumPrinciple
{
public:
  MaximumPrinciple(const Space<dim> &space, const BoundaryFaces<dim> &boundary,
                   const DetectorSettings &settings);

  /// A cell's bounds come from the cells that share a vertex with it, and from inflow states.
  /// They are found when they are first needed, so the field must stay.
  void set_bounds(const FieldOf<dim> &old_primitives);

  /// As in Detector.
  void set_amplitude(const double amplitude)
  {
    epsilon_2 = settings.epsilon_3 > 0
                    ? std::min(settings.epsilon_2, settings.epsilon_3 * amplitude)
                    : settings.epsilon_2;
  }

  /// The part of a cell's bounds that is cheap to find: its own old range.
  RDMOOD_INLINE RangeOf<dim> old_range(const Index cell) const
  {
    return range_of<n_control_points(dim, degree)>(old, space.points(cell));
  }

  RDMOOD_INLINE RangeOf<dim> bounds_of(const Index cell) const
  {
    const auto &vertices = space.mesh.connectivity.vertices(cell);
    RangeOf<dim> bounds = bounds_at(vertices[0]);
    for (int v = 1; v <= dim; ++v)
      bounds.include(bounds_at(vertices[v]));
    return bounds;
  }

  struct Violations
  {
    /// The detected variables in which a cell's new range breaks its bounds, and the pressure
    /// if its ratio across the cell exceeds the contrast limit.
    Slots slots;
    /// The pressure's ratio exceeds that limit in the cell or in its bounds.
    bool is_near_shock;
    /// Ahead of a strong shock, a tiny share of the range is most of the pressure, and a dip can
    /// look smooth. So where the contrast is high, any dip of more than epsilon_2 times the lower
    /// bound is bad.
    bool is_dip_at_shock;
  };

  /// The share of its size by which a value may leave its bounds. Beside a standing shock that adds
  /// up from stage to stage, so a strict check allows a tenth.
  RDMOOD_INLINE double slack(const bool is_strict) const
  {
    return std::max((is_strict ? 0.1 : 1) * epsilon_2, rounding_share);
  }

  RDMOOD_INLINE Violations violations(const Index cell, const RangeOf<dim> &range,
                                      const bool is_strict) const
  {
    return violations(bounds_of(cell), range, is_strict);
  }

  RDMOOD_INLINE Violations violations(const RangeOf<dim> &bounds, const RangeOf<dim> &range,
                                      const bool is_strict) const
  {
    const RecordOf<dim> excess = larger(range.high - bounds.high, bounds.low - range.low);
    const RecordOf<dim> width = bounds.high - bounds.low;
    RecordOf<dim> size = bounds.high;
    if (settings.variables == DetectedVariables::all)
      for (int d = 1; d <= dim; ++d)
        size[d] = std::sqrt(size[dim + 1] / size[0]);

    const RecordOf<dim> epsilon = larger(settings.epsilon_1 * width, slack(is_strict) * size);
    const RecordOf<dim> beyond = excess - larger(epsilon, settings.plateau * size - width);
    const double contrast = settings.contrast_limit;
    const RecordOf<dim> dip = smaller((1 - slack(false)) * bounds.low - range.low,
                                      bounds.high - contrast * contrast * bounds.low);
    const Slots steep = positive_slots(range.high - contrast * range.low) & pressure_slot<dim>;
    const Slots steep_around =
        positive_slots(bounds.high - contrast * bounds.low) & pressure_slot<dim>;
    return {(positive_slots(beyond) & detected) | (steep & guarded),
            ((steep | steep_around) & guarded) != 0, (positive_slots(dip) & guarded) != 0};
  }

private:
  RDMOOD_INLINE RangeOf<dim> &bounds_at(const Index vertex) const
  {
    RangeOf<dim> &bounds = at_vertices[vertex];
    if (found_in[vertex] != round)
    {
      found_in[vertex] = round;
      RangeOf<dim> range{old[around[starts[vertex]]], old[around[starts[vertex]]]};
      for (Index i = starts[vertex] + 1; i < starts[vertex + 1]; ++i)
        range.include({old[around[i]], old[around[i]]});
      bounds = range;
    }
    return bounds;
  }

  const Space<dim> &space;
  const BoundaryFaces<dim> &boundary;
  DetectorSettings settings;
  double epsilon_2 = settings.epsilon_2;
  Slots detected;
  /// Those among them that are positive, if there is a contrast limit.
  Slots guarded;

  /// The control points of the cells at each vertex.
  std::vector<Index> starts;
  std::vector<Index> around;

  const RecordOf<dim> *old = nullptr;
  std::uint64_t round = 0;
  mutable std::vector<std::uint64_t> found_in;
  mutable LargeVector<RangeOf<dim>> at_vertices;
};
} // namespace rdmood
