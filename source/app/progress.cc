#include <rdmood/app/progress.h>

#include <cstdio>
#include <iostream>
#include <unistd.h>

namespace rdmood
{
Progress::Progress(std::ostream &out, const double start_time, const double final_time,
                   const GlobalIndex n_points)
    : out(out), redraws(&out == &std::cout && isatty(STDOUT_FILENO) != 0), start_time(start_time),
      final_time(final_time), n_points(static_cast<double>(n_points)), next_line(redraws ? 0.2 : 2)
{
}

void Progress::update(const std::uint64_t step, const double time, const StepReport &report,
                      const bool is_last)
{
  updates += n_points * report.stages;
  const double seconds = stopwatch.seconds();
  if (seconds < next_line && !is_last)
    return;
  next_line = seconds + (redraws ? 0.2 : 10);

  const auto &cells = report.tally.cells.values;
  const double demoted = (cells[0] + cells[1]) / (cells[0] + cells[1] + cells[2]);
  const auto left =
      static_cast<long>(std::min(1e9, seconds * (final_time - time) / (time - start_time)));
  std::array<char, 160> line{};
  std::snprintf(line.data(), line.size(),
                "t = %-9.4g %3.0f%%  step %lu  demoted %4.1f%%  %5.2f M/s  %ld:%02ld:%02ld left",
                time, 100 * time / final_time, static_cast<unsigned long>(step), 100 * demoted,
                1e-6 * updates / seconds, left / 3600, left / 60 % 60, left % 60);
  out << (redraws ? "\r\x1b[K" : "") << line.data() << (redraws ? "" : "\n") << std::flush;
  line_is_open = redraws;
}

Progress::~Progress()
{
  if (line_is_open)
    out << std::endl;
}
} // namespace rdmood
