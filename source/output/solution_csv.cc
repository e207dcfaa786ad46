#include <rdmood/base/files.h>
#include <rdmood/output/csv.h>
#include <rdmood/output/solution_csv.h>
#include <rdmood/space/sampling.h>

namespace rdmood
{
namespace
{
template <int dim>
struct PointRow
{
  Position<dim> position;
  GlobalIndex point;
  Primitives<dim> values;

  auto key() const { return std::tie(position.entries, point); }
};

template <int dim>
void write_rows(const std::filesystem::path &path, std::vector<PointRow<dim>> rows,
                const Communicator &communicator)
{
  rows = communicator.gather(std::move(rows));
  std::sort(rows.begin(), rows.end(),
            [](const auto &a, const auto &b) { return a.key() < b.key(); });
  rows.erase(std::unique(rows.begin(), rows.end(),
                         [](const auto &a, const auto &b) { return a.key() == b.key(); }),
             rows.end());

  const auto write = [&](std::ostream &out)
  {
    write_row(out, axis_columns("", dim), primitive_columns(dim));
    for (const PointRow<dim> &row : rows)
      write_row(out, row.position, row.values);
  };
  communicator.on_root([&] { write_file(path, write); });
}
} // namespace

template <int dim>
void write_solution_csv(const std::filesystem::path &path, const Space<dim> &space,
                        const Gas<dim> &gas, const Field &state)
{
  const LagrangeValues<dim> values(space, state);
  std::vector<PointRow<dim>> rows;
  std::vector<bool> has_row(space.n_active, false);
  for (Index cell = 0; cell < space.mesh.n_owned; ++cell)
    for (int i = 0; i < space.lattice.size; ++i)
    {
      const Index point = space.points(cell)[i];
      if (has_row[point] || common_shift(space.mesh.cells[cell], space.lattice[i]) != 0)
        continue;
      has_row[point] = true;
      rows.push_back(
          {space.position(cell, i), space.global_indices[point], gas.primitives(values(cell, i))});
    }
  write_rows(path, std::move(rows), space.communicator);
}

void write_exact_csv(const std::filesystem::path &path, const Space<1> &space,
                     const FlowFunction<1> &exact, const std::array<bool, 3> &is_known)
{
  const GlobalIndex per_cell = 2000 / space.mesh.n_global + 3;
  std::vector<PointRow<1>> rows;
  space.communicator.together(
      [&]
      {
        for (Index cell = 0; cell < space.mesh.n_owned; ++cell)
          for (GlobalIndex i = 0; i < per_cell; ++i)
          {
            const double share = (static_cast<double>(i) + 0.5) / static_cast<double>(per_cell);
            const Position<1> x = space.mesh.cells[cell].position(std::array{1 - share, share});
            Primitives<1> w = exact(x);
            for (int slot = 0; slot < 3; ++slot)
              w[slot] = is_known[slot] ? w[slot] : NAN;
            rows.push_back({x, 0, w});
          }
      });
  write_rows(path, std::move(rows), space.communicator);
}

template void write_solution_csv(const std::filesystem::path &, const Space<1> &, const Gas<1> &,
                                 const Field &);
template void write_solution_csv(const std::filesystem::path &, const Space<2> &, const Gas<2> &,
                                 const Field &);
} // namespace rdmood
