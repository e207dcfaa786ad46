#pragma once

#include <rdmood/stepping/scheme_settings.h>

namespace rdmood
{
/// One stage in Shu and Osher's form: an Euler step, then a convex mix with earlier states.
struct ShuOsherStage
{
  /// The Euler step, as a share of the whole step.
  double step;
  double start_weight = 0;
  double saved_weight = 0;
  /// Whether the Euler step's result is the saved state of later stages.
  bool saves = false;
};

std::vector<ShuOsherStage> shu_osher_stages(TimeStepping method);
} // namespace rdmood
