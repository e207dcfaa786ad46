#include <rdmood/app/convergence.h>
#include <rdmood/app/stop_signals.h>
#include <rdmood/base/files.h>
#include <rdmood/input/detail/typed_text.h>
#include <rdmood/output/csv.h>
#include <rdmood/output/output_folder.h>

#include <iomanip>

namespace rdmood
{
namespace
{
struct Row
{
  GlobalIndex cells;
  GlobalIndex points;
  Vector<3> errors;
  Vector<3> orders;
  double demoted;
};

Row make_row(const Summary &run, const std::string &quantity, const std::vector<Row> &coarser)
{
  const Norms &norms = run.errors.at(quantity);
  Row row{run.cells,
          run.points,
          {{norms.l1, norms.l2, norms.linf}},
          {},
          1 - run.level_shares[Level::galerkin]};
  for (int i = 0; i < 3; ++i)
    row.orders[i] = coarser.empty() ? NAN : std::log2(coarser.back().errors[i] / row.errors[i]);
  return row;
}

void print(std::ostream &out, const std::string &quantity, const std::vector<Row> &rows)
{
  out << "\nErrors of the " << quantity << '\n'
      << "    cells    points         L1  order         L2  order       Linf  order  demoted\n";
  for (const Row &row : rows)
  {
    out << std::setw(9) << row.cells << std::setw(10) << row.points;
    for (int i = 0; i < 3; ++i)
      out << std::setw(11) << text(std::scientific, std::setprecision(3), row.errors[i])
          << std::setw(7)
          << (&row == rows.data() ? "-" : text(std::fixed, std::setprecision(2), row.orders[i]));
    out << std::setw(9) << text(std::fixed, std::setprecision(2), 100 * row.demoted, '%') << '\n';
  }
}

void write_table(std::ostream &out, const std::vector<Row> &rows)
{
  out << "cells,points,l1,l2,linf,order_l1,order_l2,order_linf,share_demoted\n";
  for (const Row &row : rows)
    write_row(out, static_cast<double>(row.cells), static_cast<double>(row.points), row.errors,
              row.orders, row.demoted);
}
} // namespace

void study_convergence(ParameterFile file, const int n_levels, const RunOptions &options,
                       const Communicator &communicator, std::ostream &log)
{
  const Settings coarsest = read_settings(file, communicator);
  const std::string quantity = coarsest.exact.type == ExactType::none ? "entropy" : "density";
  if (coarsest.exact.type == ExactType::none && coarsest.exact.entropy.text.empty())
    throw InputError(text(file.name, ": --convergence needs the subsection 'Exact solution'."));

  const std::filesystem::path folder = coarsest.output.directory;

  std::vector<Settings> levels;
  for (int level = 0; level < n_levels; ++level)
  {
    file.override_with(coarsest.adaptation.levels > 0
                           ? text("Adaptation/Levels=", coarsest.adaptation.levels + level)
                           : text("Mesh/Refinements=", coarsest.mesh.refinements + level));
    file.override_with(text("Output/Directory=", as_value(folder / text("level-", level))));
    levels.push_back(read_settings(file, communicator));
  }
  // The finest mesh should not be refused after the others have run.
  std::ostream nowhere(nullptr);
  run_case(levels.back(), {true, false}, communicator, options.check_only ? log : nowhere);
  if (options.check_only)
    return;

  std::vector<Row> rows;
  for (const Settings &settings : levels)
  {
    // The signal came in the last steps or the output of the level before.
    if (communicator.max(stop_signal()) > 0)
    {
      communicator.on_root(
          [&]
          {
            log << "Stopped before level " << rows.size()
                << ": a signal asked for it. Go on with --resume." << std::endl;
          });
      return;
    }
    const Summary run = run_case(settings, options, communicator, log);
    if (run.status != "finished")
      return;
    rows.push_back(make_row(run, quantity, rows));
  }
  communicator.on_root(
      [&]
      {
        print(log, quantity, rows);
        const FolderLock lock(folder);
        if (const auto archive = prepare_output_folder(folder); !archive.empty())
          log << "The earlier results are now in " << archive.string() << ".\n";
        write_file(folder / "convergence.csv", [&](std::ostream &out) { write_table(out, rows); });
      });
}
} // namespace rdmood
