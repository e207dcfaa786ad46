// Runs the case that its argument names, and writes a digest of the result to the file `output`.

#include <rdmood/app/libraries.h>
#include <rdmood/app/run.h>
#include <rdmood/input/text.h>

#include <cmath>
#include <fstream>
#include <iomanip>
#include <iostream>

using namespace rdmood;

namespace
{
const std::filesystem::path folder = "regression-results";

/// The harness takes numbers within 1e-6 for equal. This scale makes that 1e-10.
constexpr double scale = 1e4;

void print(std::ostream &out, const std::string &name, const std::vector<double> &values)
{
  out << name << ':' << std::fixed << std::setprecision(7);
  for (const double value : values)
    out << ' ' << scale * value;
  out << '\n';
}

/// Each column's mean, and its means against two waves, which notice where a change lies.
void print_moments(std::ostream &out, const int dim)
{
  std::ifstream table(folder / "solution.csv");
  std::string line;
  std::getline(table, line);
  const std::vector<std::string> names = split_list(line, ',');

  std::vector<std::vector<double>> rows;
  while (std::getline(table, line))
  {
    rows.emplace_back();
    for (const std::string &number : split_list(line, ','))
      rows.back().push_back(std::strtod(number.c_str(), nullptr));
  }

  for (std::size_t column = dim; column < names.size(); ++column)
  {
    std::vector<double> moments(3, 0);
    for (const std::vector<double> &row : rows)
      for (int k = 0; k < 3; ++k)
        moments[k] +=
            std::cos(k * k * (1 + 7 * row[0] + 4 * row[dim - 1])) * row.at(column) / rows.size();
    print(out, names[column] + " moments", moments);
  }
}

void print_digest(std::ostream &out, const Summary &summary, const int dim)
{
  const RunRecord &record = summary.record;
  // A steady run's result does not depend on the ranks, but its way there does.
  const bool is_marched = !summary.residual;
  out << summary.status << ": " << summary.cells << " cells, " << summary.points << " points"
      << (is_marched ? text(", ", record.steps, " steps, ", record.rejected_steps, " rejected")
                     : "")
      << '\n';
  out << "cells on the levels 0, 1, 2: " << joined(record.level_cells.values) << '\n';

  out << "All below is multiplied by " << scale << ".\n";
  if (is_marched)
    print(out, "least density and pressure", {record.min_density, record.min_pressure});
  print(out, "totals", summary.final_totals);
  print_moments(out, dim);
  for (const auto &[name, norms] : summary.errors)
    print(out, name + " errors", {norms.l1, norms.l2, norms.linf});
}

void run(const std::string &path, const Communicator &world)
{
  ParameterFile file(path);
  file.override_with("Output/Directory=" + folder.string());
  file.override_with("Output/CSV=true");
  const Settings settings = read_settings(file);

  world.on_root([] { std::filesystem::remove_all(folder); });
  const Summary summary = run_case(settings, {}, world, std::cout);
  if (world.is_root())
  {
    std::ofstream out("output");
    print_digest(out, summary, settings.mesh.dimension());
  }
}
} // namespace

int main(const int argc, const char *const *argv)
{
  const Libraries libraries;
  try
  {
    run(argc == 2 ? argv[1] : throw InputError("Name one parameter file."), Communicator());
    return 0;
  }
  catch (const std::exception &error)
  {
    std::cerr << error.what() << '\n';
    return 1;
  }
}
