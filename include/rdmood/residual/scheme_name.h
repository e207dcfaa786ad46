#pragma once

#include <rdmood/residual/residual_settings.h>

namespace rdmood
{
/// The scheme that runs on a level, for people. Keys and columns use `level_names`.
inline const char *scheme_name(const Level level, const Limiter limiter)
{
  const bool is_corrected = level == Level::limited && limiter == Limiter::flux_correction;
  return is_corrected ? "flux correction" : level_names[static_cast<int>(level)];
}
} // namespace rdmood
