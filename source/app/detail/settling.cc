#include <rdmood/app/detail/settling.h>
#include <rdmood/base/errors.h>

#include <algorithm>
#include <cmath>
#include <iomanip>

namespace rdmood
{
namespace
{
constexpr std::size_t n_followed = 10;
/// Of the largest value of the same kind.
constexpr double settled_change = 1e-3;

bool is_mass_flow(const std::string &name)
{
  return name.find(": mass flow") != std::string::npos;
}
} // namespace

void Settling::add(Values values)
{
  latest.push_back(std::move(values));
  if (latest.size() > n_followed)
    latest.pop_front();
}

std::pair<std::size_t, double> Settling::worst_over(const std::size_t count) const
{
  const Values &last = latest.back();
  std::size_t worst = 0;
  double worst_change = 0;
  for (std::size_t i = 0; i < last.size(); ++i)
  {
    double size = 0;
    for (const auto &[name, value] : last)
      size =
          std::max(size, is_mass_flow(name) == is_mass_flow(last[i].first) ? std::abs(value) : 0);
    const auto [low, high] = std::minmax_element(latest.end() - count, latest.end(),
                                                 [&](const Values &a, const Values &b)
                                                 { return a[i].second < b[i].second; });
    if (const double change = ((*high)[i].second - (*low)[i].second) / size; change > worst_change)
    {
      worst_change = change;
      worst = i;
    }
  }
  return {worst, worst_change};
}

bool Settling::is_still() const
{
  return latest.size() > 1 && worst_over(2).second < settled_change;
}

std::string Settling::verdict() const
{
  if (latest.size() < n_followed || latest.back().empty())
    return "";
  const auto [worst, worst_change] = worst_over(n_followed);
  return text("The forces and mass flows have ", worst_change > settled_change ? "not " : "",
              "settled: over the last ", n_followed, " iterations, '", latest.back()[worst].first,
              "' varied most, by ", std::setprecision(2), 100 * worst_change, "% of the largest. ");
}
} // namespace rdmood
