#pragma once

#include <rdmood/mood/detail/dips.h>
#include <rdmood/mood/steep_waves.h>

namespace rdmood
{
template <int dim>
bool is_precursor(const RangeOf<dim> &range, const RangeOf<dim> &bounds, const double tolerance,
                  const bool is_beside_demoted)
{
  DetectorSettings settings;
  settings.dip_tolerance = tolerance;
  return DipRules<dim>(settings).is_precursor(range, bounds, is_beside_demoted);
}

template <int dim>
class ShockFoot
{
public:
  explicit ShockFoot(const DetectorSettings &settings) : rules(settings) {}

  RecordOf<dim> margin(const RangeOf<dim> &range, const RangeOf<dim> &bounds) const
  {
    return rules.foot_margin(range, bounds);
  }

  bool dips(const RangeOf<dim> &range, const RangeOf<dim> &bounds, const RecordOf<dim> *primitives,
            const Index *vertices, const std::array<Vector<dim>, dim + 1> &slopes) const
  {
    return rules.is_at_foot(
        range, bounds, [&] { return acoustic_divergence<dim>(primitives, vertices, slopes) < 0; });
  }

private:
  DipRules<dim> rules;
};
} // namespace rdmood
