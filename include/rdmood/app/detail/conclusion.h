#pragma once

#include <rdmood/app/detail/driver.h>
#include <rdmood/output/summary.h>

namespace rdmood
{
/// The end of a run: its last state, its errors, its summary and its closing words.
template <int dim>
class Conclusion
{
public:
  Conclusion(RunOutput<dim> &folder, const double setup_seconds, std::ostream &log)
      : folder(folder), settings(folder.problem().settings), log(log)
  {
    summary.setup_seconds = setup_seconds;
  }
  /// The released form.
  Conclusion(const Discretisation<dim> &, RunOutput<dim> &folder, const double setup_seconds,
             std::ostream &log)
      : Conclusion(folder, setup_seconds, log)
  {
  }

  void write(const Ending &ending);
  /// Writes what it can. If the disk or the memory is the cause, that may be nothing.
  void write_failure(const std::string &message);
  /// `position` is how far the run came.
  void report(const std::string &position) const;

  Summary summary;

private:
  void measure_errors();
  void write_summary_file();

  RunOutput<dim> &folder;
  const Settings &settings;
  std::ostream &log;
  std::size_t n_early_warnings = 0;
};
} // namespace rdmood
