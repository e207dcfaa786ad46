#pragma once

#include <cmath>

namespace rdmood
{
/// The multiples of an interval. One that differs from the final time by rounding is that time.
class Schedule
{
public:
  Schedule(const double interval, const double final_time)
      : interval(interval), final_time(final_time)
  {
  }

  /// The first one after `time`; infinite if the interval is zero.
  double after(const double time) const
  {
    if (interval == 0)
      return INFINITY;
    const double exact = (std::floor(time / interval + rounding) + 1) * interval;
    // 3 * 0.1 should be the 0.3 that a final time or another run would have.
    const double scale = std::pow(10., std::min(22., 14 - std::floor(std::log10(exact))));
    const double next = scale > 1 && exact > 1e-8 ? std::round(exact * scale) / scale : exact;
    return std::abs(next - final_time) <= rounding * interval ? final_time : next;
  }

private:
  /// In intervals. Above the error of 15 digits in the millionth multiple.
  static constexpr double rounding = 1e-8;
  double interval;
  double final_time;
};
} // namespace rdmood
