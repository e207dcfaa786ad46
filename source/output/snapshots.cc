#include <rdmood/base/errors.h>
#include <rdmood/base/files.h>
#include <rdmood/output/snapshots.h>
#include <rdmood/space/sampling.h>

#include <iomanip>
#include <numeric>
#include <regex>

namespace rdmood
{
namespace
{
std::uint8_t vtk_cell_type(const int dim, const int degree)
{
  constexpr std::uint8_t line = 3;
  constexpr std::uint8_t triangle = 5;
  constexpr std::uint8_t lagrange_curve = 68;
  constexpr std::uint8_t lagrange_triangle = 69;
  if (degree == 1)
    return dim == 1 ? line : triangle;
  return dim == 1 ? lagrange_curve : lagrange_triangle;
}

/// exp(-10 |grad rho| / its largest value): one in still gas, near zero in the steepest wave.
template <int dim>
std::vector<double> schlieren(const Space<dim> &space, const Field &state)
{
  std::vector<double> values = density_gradients(space, state);
  double steepest = 0;
  for (Index point = 0; point < space.n_active; ++point)
  {
    const double rounding_noise = 1e-8 * state[point][0] / space.spacing[point];
    steepest = std::max({steepest, values[point], rounding_noise});
  }
  steepest = space.communicator.max(steepest);
  for (double &value : values)
    value = std::exp(-10 * value / steepest);
  return values;
}

/// The Lagrange points of the own cells. Periodic images are points of their own.
struct OutputPoints
{
  template <int dim>
  explicit OutputPoints(const Space<dim> &space)
  {
    std::vector<Index> numbers(std::size_t(space.n_active) << dim, no_index);
    connectivity.reserve(std::size_t(space.mesh.n_owned) * space.lattice.size);
    for (Index cell = 0; cell < space.mesh.n_owned; ++cell)
      for (int i = 0; i < space.lattice.size; ++i)
      {
        Index &number = numbers[std::size_t(space.points(cell)[i]) << dim |
                                common_shift(space.mesh.cells[cell], space.lattice[i])];
        if (number == no_index)
        {
          number = sources.size();
          sources.emplace_back(cell, i);
        }
        connectivity.push_back(number);
      }
  }

  std::vector<std::pair<Index, int>> sources;
  std::vector<Index> connectivity;
};

template <int dim>
void add_points(VtkGrid &grid, const OutputPoints &points, const Space<dim> &space,
                const Gas<dim> &gas, const Field &state)
{
  const LagrangeValues<dim> values(space, state);
  const std::vector<double> shades = schlieren(space, state);
  const std::size_t n = points.sources.size();
  std::vector<double> position(3 * n);
  std::vector<double> velocity(3 * n);
  std::vector<double> density(n);
  std::vector<double> pressure(n);
  std::vector<double> mach(n);
  std::vector<double> shade(n);
  for (std::size_t p = 0; p < n; ++p)
  {
    const auto [cell, i] = points.sources[p];
    const Primitives<dim> w = gas.primitives(values(cell, i));
    std::copy_n(space.position(cell, i).entries.begin(), dim, &position[3 * p]);
    std::copy_n(&w[1], dim, &velocity[3 * p]);
    density[p] = w[0];
    pressure[p] = w[dim + 1];
    mach[p] = norm(vector_part(w)) / gas.sound_speed(w);
    shade[p] = shades[space.points(cell)[i]];
  }
  grid.add(VtkGrid::points, "position", std::move(position), 3);
  grid.add(VtkGrid::point_data, "density", std::move(density));
  grid.add(VtkGrid::point_data, "velocity", std::move(velocity), 3);
  grid.add(VtkGrid::point_data, "pressure", std::move(pressure));
  grid.add(VtkGrid::point_data, "mach", std::move(mach));
  grid.add(VtkGrid::point_data, "schlieren", std::move(shade));
}

template <int dim>
void add_cells(VtkGrid &grid, const OutputPoints &points, const Space<dim> &space,
               const CellLevels<dim> &levels)
{
  const Index n = space.mesh.n_owned;
  std::vector<std::uint8_t> level(n);
  std::vector<std::uint8_t> reason(n);
  for (Index cell = 0; cell < n; ++cell)
  {
    level[cell] = static_cast<std::uint8_t>(levels.lowest(cell).level);
    reason[cell] = static_cast<std::uint8_t>(levels.lowest(cell).reason);
  }
  grid.add(VtkGrid::cells, "connectivity", points.connectivity);
  grid.add_offsets(space.lattice.size);
  grid.add(VtkGrid::cells, "types", std::vector(n, vtk_cell_type(dim, space.lattice.degree)));
  grid.add(VtkGrid::cell_data, "mood_level", std::move(level));
  grid.add(VtkGrid::cell_data, "mood_reason", std::move(reason));
}

void write_series(const std::filesystem::path &folder, const std::vector<Snapshot> &series)
{
  write_file(folder / "solution.pvd", [&](std::ostream &out) { write_pvd(out, series); });
}
} // namespace

template <int dim>
void write_snapshot(const std::filesystem::path &folder, std::vector<Snapshot> &series,
                    const double time, const Space<dim> &space, const Gas<dim> &gas,
                    const Field &state, const CellLevels<dim> &levels)
{
  const OutputPoints points(space);
  VtkGrid grid(points.sources.size(), space.mesh.n_owned);
  add_points(grid, points, space, gas, state);
  add_cells(grid, points, space, levels);

  const Communicator &communicator = space.communicator;
  const bool is_split = communicator.size() > 1;
  const std::string stem = text("solution-", std::setfill('0'), std::setw(4), series.size());
  std::vector<std::string> pieces(communicator.size());
  for (int rank = 0; rank < communicator.size(); ++rank)
    pieces[rank] = is_split ? text(stem, '.', rank, ".vtu") : stem + ".vtu";
  communicator.together(
      [&]
      {
        write_file(folder / pieces[communicator.rank()],
                   [&](std::ostream &out) { grid.write_vtu(out); });
      });

  series.push_back({time, is_split ? stem + ".pvtu" : pieces[0]});
  communicator.on_root(
      [&]
      {
        if (is_split)
          write_file(folder / series.back().file,
                     [&](std::ostream &out) { grid.write_pvtu(out, pieces); });
        write_series(folder, series);
      });
}

void rewind_series(const std::filesystem::path &folder, const std::vector<Snapshot> &series)
{
  write_series(folder, series);
  const std::regex snapshot_name(R"(solution-(\d{4,9})(\.\d+)?\.p?vtu(\.partial)?)");
  for (const auto &entry : std::filesystem::directory_iterator(folder))
  {
    const std::string name = entry.path().filename();
    std::smatch parts;
    if (std::regex_match(name, parts, snapshot_name) && std::stoul(parts[1]) >= series.size())
      std::filesystem::remove(entry.path());
  }
}

template void write_snapshot(const std::filesystem::path &, std::vector<Snapshot> &, double,
                             const Space<1> &, const Gas<1> &, const Field &,
                             const CellLevels<1> &);
template void write_snapshot(const std::filesystem::path &, std::vector<Snapshot> &, double,
                             const Space<2> &, const Gas<2> &, const Field &,
                             const CellLevels<2> &);
} // namespace rdmood
