#include <rdmood/base/detail/rounding.h>
#include <rdmood/stepping/detail/timeline.h>

#include <numeric>

namespace rdmood
{
namespace
{
/// A curve may leave a straight line by this share of its range, and enclose this of its amount.
/// Runge-Kutta's error is far less.
constexpr double share_of_range = 0.03;
constexpr double share_of_amount = 2e-3;

/// Of the horizon.
constexpr double gap_share = 1e-13;
constexpr std::size_t most_rows = 200000;

/// The slots of all forcings that vary in time, and their signals: a slot's extremes may hide one.
class Curves
{
public:
  Curves(const std::vector<Forcing> &forcings, const double horizon)
  {
    for (const Forcing &forcing : forcings)
    {
      Part &part = parts.emplace_back(Part{forcing});
      for (Enclosure &axis : part.forcing.box.axes)
        axis.climb = 0;
      const Enclosures whole = forcing.enclose(part.forcing.box.during(0, horizon));
      for (std::size_t slot = 0; slot < whole.size(); ++slot)
        if (whole[slot].climb > 0)
          part.slots.push_back(slot);
    }
  }

  /// Each one's least value negated, and its largest.
  std::vector<double> extremes(const double start, const double end, bool *switches = nullptr) const
  {
    std::vector<Enclosure> ranges;
    for (const Part &part : parts)
    {
      Region region = part.forcing.box.during(start, end);
      region.signals = &ranges;
      const Enclosures all = part.forcing.enclose(region);
      for (const std::size_t slot : part.slots)
        ranges.push_back(all[slot]);
    }
    std::vector<double> values;
    for (const Enclosure &range : ranges)
    {
      values.insert(values.end(), {-range.low, range.high});
      if (switches != nullptr && range.switches)
        *switches = true;
    }
    return values;
  }

  /// One that has no bound, as beside a pole, is left out.
  std::vector<double> at(const double time) const
  {
    std::vector<double> values = extremes(time, time);
    std::replace_if(
        values.begin(), values.end(), [](const double value) { return !std::isfinite(value); }, 0);
    return values;
  }

private:
  struct Part
  {
    Forcing forcing;
    std::vector<std::size_t> slots = {};
  };

  std::vector<Part> parts;
};
} // namespace

Timeline::Timeline(const std::vector<Forcing> &forcings, const double horizon) : horizon(horizon)
{
  if (forcings.empty() || horizon == 0)
    return;
  const Curves curves(forcings, horizon);
  const auto describe = [&](Row &row, const Row &next)
  {
    row.switches = false;
    row.variations = curves.extremes(row.time, next.time, &row.switches);
    for (std::size_t c = 0; c < row.values.size(); ++c)
    {
      const double least = std::min(row.values[c], next.values[c]);
      const double rise = std::max({row.variations[c], row.values[c], next.values[c]}) - least;
      row.variations[c] = std::isfinite(rise) && rise > rounding_share * std::abs(least) ? rise : 0;
    }
  };
  rows = {{0, curves.at(0)}, {horizon, curves.at(horizon)}};
  if (rows[0].values.empty())
  {
    rows.clear();
    return;
  }
  describe(rows[0], rows[1]);

  // The tolerances come from what has been found so far, so all rows are judged anew in each round.
  const double gap = gap_share * horizon;
  const auto is_short = [&](const std::size_t row)
  { return rows[row + 1].time - rows[row].time <= gap; };
  for (std::size_t before = 0; rows.size() > before && rows.size() < most_rows;)
  {
    before = rows.size();
    measure_curves();
    std::vector<Row> finer;
    for (std::size_t row = 0; row < before; ++row)
    {
      const bool is_split = row + 1 < before && !is_short(row) && is_rough(row);
      finer.push_back(std::move(rows[row]));
      if (!is_split)
        continue;
      const double time = 0.5 * (finer.back().time + rows[row + 1].time);
      Row middle{time, curves.at(time)};
      describe(finer.back(), middle);
      describe(middle, rows[row + 1]);
      finer.push_back(std::move(middle));
    }
    rows = std::move(finer);
  }
  measure_curves();

  for (std::size_t row = 0; row + 1 < rows.size(); ++row)
    if (!is_short(row))
      is_complete = is_complete && !is_rough(row, 0.5 / share_of_range);
    else if (is_rough(row))
    {
      if (gaps.empty() || gaps.back().second < rows[row].time - 2 * gap)
        gaps.emplace_back(rows[row].time - gap, 0);
      gaps.back().second = std::min(rows[row + 1].time + gap, horizon);
    }
}

void Timeline::measure_curves()
{
  ranges.clear();
  amounts.clear();
  std::vector<std::pair<double, double>> sorted(rows.size());
  for (std::size_t c = 0; c < rows[0].values.size(); ++c)
  {
    for (std::size_t row = 0; row < rows.size(); ++row)
      sorted[row] = {rows[row].values[c], 0.5 * (rows[std::min(row + 1, rows.size() - 1)].time -
                                                 rows[row - (row > 0 ? 1 : 0)].time)};
    std::sort(sorted.begin(), sorted.end());
    auto median = sorted.begin();
    for (double passed = median->second; passed < 0.5 * horizon; passed += median->second)
      ++median;
    ranges.push_back(sorted.back().first - sorted.front().first);
    amounts.push_back(
        std::accumulate(sorted.begin(), sorted.end(), 0.,
                        [&](const double sum, const auto &entry)
                        { return sum + entry.second * std::abs(entry.first - median->first); }));
  }
}

double Timeline::tolerance(const std::size_t curve, const double span) const
{
  return std::min(share_of_range * ranges[curve], share_of_amount * amounts[curve] / span);
}

bool Timeline::is_rough(const std::size_t row, const double leniency) const
{
  // An enclosure may overestimate a constant for ever. Only a last verdict can take it for one.
  const bool is_last_verdict = leniency > 1;
  for (std::size_t c = 0; c < ranges.size(); ++c)
    if (rows[row].variations[c] > leniency * tolerance(c, rows[row + 1].time - rows[row].time) &&
        !(is_last_verdict && ranges[c] <= rounding_share * std::abs(rows[row].values[c])))
      return true;
  return rows[row].switches;
}

double Timeline::past_switch(const double time) const
{
  const auto gap = std::partition_point(gaps.begin(), gaps.end(),
                                        [&](const auto &g) { return g.second <= time; });
  return gap != gaps.end() && gap->first <= time ? gap->second : time;
}

double Timeline::next_switch(const double time) const
{
  const auto gap = std::partition_point(gaps.begin(), gaps.end(),
                                        [&](const auto &g) { return g.first <= time; });
  return gap != gaps.end() ? gap->first : HUGE_VAL;
}

bool Timeline::is_nearly_linear(const double start, const double end) const
{
  const auto after = [&](const double time)
  {
    return std::partition_point(rows.begin() + 1, rows.end() - 1,
                                [&](const Row &row) { return row.time < time; });
  };
  const auto first = after(start);
  const auto last = after(end);
  for (std::size_t c = 0; c < ranges.size() && first < last; ++c)
  {
    const auto value = [&](const auto next, const double time)
    {
      const Row &row = *(next - 1);
      return row.values[c] +
             (time - row.time) / (next->time - row.time) * (next->values[c] - row.values[c]);
    };
    const double from = value(first, start);
    const double slope = (value(last, end) - from) / (end - start);
    const double allowed = tolerance(c, end - start) + rounding_share * std::abs(from);
    for (auto row = first; row < last; ++row)
      if (std::abs(row->values[c] - from - slope * (row->time - start)) > allowed)
        return false;
  }
  return true;
}

double Timeline::fitted_step(const double time, double step) const
{
  while (!rows.empty() && step > gap_share * horizon && !is_nearly_linear(time, time + step))
    step /= 2;
  return step;
}
} // namespace rdmood
