#pragma once

#include <rdmood/mood/steep_waves.h>

namespace rdmood
{
/// The mass sweeps carry a shock's precursor a few cells ahead, where it looks smooth; at a
/// standing shock it adds up from stage to stage. And no smooth extremum breaks both bounds at
/// once.
template <int dim>
RDMOOD_INLINE bool is_precursor(const RangeOf<dim> &range, const RangeOf<dim> &bounds,
                                const double tolerance, const bool is_beside_demoted)
{
  const Slots dips = positive_slots((1 - tolerance) * bounds.low - range.low) &
                     (density_slot | pressure_slot<dim>);
  return tolerance > 0 && dips != 0 &&
         (is_beside_demoted || range.high[dim + 1] > (1 + tolerance) * bounds.high[dim + 1]);
}

/// A weak standing shock can spread until none of its cells is demoted, and then dig a dip at its
/// foot by a little in each stage. But a compression cannot lower the least pressure.
template <int dim>
class ShockFoot
{
public:
  explicit ShockFoot(const DetectorSettings &settings)
      : least_share(settings.dip_tolerance > 0 && settings.shock_ratio > 0
                        ? 1 - settings.dip_tolerance / 10
                        : 0),
        ratio_around(1 + (settings.shock_ratio - 1) / 4),
        ratio_within(1 + (settings.shock_ratio - 1) / 40)
  {
  }

  /// Positive where a cell is too flat for a foot, or hardly dips below these bounds.
  RDMOOD_INLINE RecordOf<dim> margin(const RangeOf<dim> &range, const RangeOf<dim> &bounds) const
  {
    return larger(range.low - least_share * bounds.low, ratio_within * range.low - range.high);
  }

  RDMOOD_INLINE bool dips(const RangeOf<dim> &range, const RangeOf<dim> &bounds,
                          const RecordOf<dim> *primitives, const Index *vertices,
                          const std::array<Vector<dim>, dim + 1> &slopes) const
  {
    return margin(range, bounds)[dim + 1] < 0 &&
           bounds.high[dim + 1] > ratio_around * bounds.low[dim + 1] &&
           acoustic_divergence<dim>(primitives, vertices, slopes) < 0;
  }

private:
  double least_share;
  double ratio_around;
  double ratio_within;
};
} // namespace rdmood
