#pragma once

#include <rdmood/mood/detail/ranges.h>
#include <rdmood/mood/mood_settings.h>

namespace rdmood
{
/// A dip is a density or a pressure below its bounds. Ahead of a shock it is no true extremum,
/// however smooth it looks: the mass sweeps carry it there, and at a standing shock it adds up from
/// stage to stage. Each rule knows one sign of a shock.
template <int dim>
class DipRules
{
public:
  explicit DipRules(const DetectorSettings &settings)
      : tolerance(settings.dip_tolerance),
        foot_floor(tolerance > 0 && settings.shock_ratio > 0 ? 1 - foot_depth * tolerance : 0),
        ratio_around(1 + foot_rise_around * (settings.shock_ratio - 1)),
        ratio_within(1 + foot_rise_within * (settings.shock_ratio - 1))
  {
  }

  /// A neighbour is demoted, or the cell breaks both bounds at once, as no smooth extremum does.
  RDMOOD_INLINE bool is_precursor(const RangeOf<dim> &range, const RangeOf<dim> &bounds,
                                  const bool is_beside_demoted) const
  {
    return tolerance > 0 &&
           (positive_slots((1 - tolerance) * bounds.low - range.low) & thermal_slots<dim>) != 0 &&
           (is_beside_demoted || range.high[dim + 1] > (1 + tolerance) * bounds.high[dim + 1]);
  }

  /// A weak standing shock can spread until none of its cells is demoted. The pressure still rises
  /// steeply at its foot, and a compression there cannot lower the least pressure.
  template <typename Test>
  RDMOOD_INLINE bool is_at_foot(const RangeOf<dim> &range, const RangeOf<dim> &bounds,
                                const Test &compresses) const
  {
    return foot_margin(range, bounds)[dim + 1] < 0 &&
           bounds.high[dim + 1] > ratio_around * bounds.low[dim + 1] && compresses();
  }

  /// Positive where a cell is too flat for a foot, or hardly dips below these bounds.
  RDMOOD_INLINE RecordOf<dim> foot_margin(const RangeOf<dim> &range,
                                          const RangeOf<dim> &bounds) const
  {
    return larger(range.low - foot_floor * bounds.low, ratio_within * range.low - range.high);
  }

private:
  /// Of the tolerance: a foot digs by far less in each stage.
  static constexpr double foot_depth = 0.1;
  /// Of a shock's rise in pressure. Lower ones would take resolved sound waves for feet.
  static constexpr double foot_rise_around = 0.25;
  static constexpr double foot_rise_within = 0.025;

  double tolerance;
  double foot_floor;
  double ratio_around;
  double ratio_within;
};
} // namespace rdmood
