#include <rdmood/app/detail/steady_table.h>

#include <iomanip>
#include <utility>

namespace rdmood
{
template <int dim>
void SteadyTable<dim>::add(const Clock &clock, const StepReport &report, const bool is_last)
{
  const auto iteration = static_cast<int>(clock.time);
  if (has_header && !is_last && iteration % 10 != 0 && since_last_row.seconds() < 1)
    return;
  since_last_row = {};

  const double demoted = 1 - shares(report.tally.cells, Level::galerkin)[Level::galerkin];
  std::vector<std::pair<std::string, std::string>> columns{
      {"iteration", text(iteration)},
      {"degree", text(clock.steady.degree)},
      {"residual", text(std::scientific, std::setprecision(2), clock.steady.residual)},
      {"demoted", text(std::fixed, std::setprecision(1), 100 * demoted, '%')}};
  const std::size_t n_narrow = columns.size();
  for (const auto &[name, value] : folder.headlines())
    columns.emplace_back(name, text(std::setprecision(6), value));

  const auto print = [&](const auto member)
  {
    for (std::size_t i = 0; i < columns.size(); ++i)
      out << std::setw(2 +
                       std::max(static_cast<int>(columns[i].first.size()), i < n_narrow ? 0 : 12))
          << columns[i].*member;
    out << std::endl;
  };
  if (!std::exchange(has_header, true))
    print(&std::pair<std::string, std::string>::first);
  print(&std::pair<std::string, std::string>::second);
}

RDMOOD_INSTANTIATE_DIMS(SteadyTable);
} // namespace rdmood
