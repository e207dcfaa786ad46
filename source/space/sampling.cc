#include <rdmood/space/sampling.h>

#include <limits>
#include <numeric>

namespace rdmood
{
template <int dim>
std::vector<double> density_gradients(const Space<dim> &space, const Field &state)
{
  const Lattice &lattice = space.lattice;
  std::array<Table, dim> derivatives;
  for (int v = 1; v <= dim; ++v)
    derivatives[v - 1] = bernstein::to_lagrange(dim, lattice.degree - 1, lattice.degree) *
                         bernstein::derivative(dim, lattice.degree, v);

  Field sums = space.make_field();
  for (Index cell = 0; cell < space.mesh.n_owned; ++cell)
  {
    const CellGeometry<dim> geometry(space.mesh.cells[cell]);
    for (int i = 0; i < lattice.size; ++i)
    {
      Vector<dim> gradient{};
      for (int v = 1; v <= dim; ++v)
        gradient +=
            evaluate(space, state, cell, derivatives[v - 1].entries[i])[0] * geometry.normals[v];
      sums[space.points(cell)[i]][0] += norm(gradient) / lattice.size;
    }
  }
  Exchange(space.interface_plan, space.communicator).sum(sums);

  std::vector<double> gradients(space.n_active);
  for (Index point = 0; point < space.n_active; ++point)
    gradients[point] = sums[point][0] * space.inverse_measure[point];
  return gradients;
}

template <int dim>
PointSampler<dim>::PointSampler(const Space<dim> &space,
                                const std::vector<Position<dim>> &positions)
    : space(space), locations(positions.size())
{
  if (positions.empty())
    return;
  std::vector<std::size_t> by_x(positions.size());
  std::iota(by_x.begin(), by_x.end(), 0);
  std::sort(by_x.begin(), by_x.end(),
            [&](const auto a, const auto b) { return positions[a][0] < positions[b][0]; });

  // Of the cells that hold a position, the one with the lowest id takes it.
  constexpr double tolerance = 1e-8;
  constexpr double nobody = std::numeric_limits<double>::infinity();
  std::vector<double> holders(positions.size(), nobody);
  for (Index c = 0; c < space.mesh.n_owned; ++c)
  {
    const MeshCell<dim> &cell = space.mesh.cells[c];
    const CellGeometry<dim> geometry(cell);
    const auto [left, right] = std::minmax_element(cell.vertices.begin(), cell.vertices.end(),
                                                   [](const auto &a, const auto &b)
                                                   { return a.position[0] < b.position[0]; });
    const double margin = tolerance * (right->position[0] - left->position[0]);
    auto next = std::lower_bound(by_x.begin(), by_x.end(), left->position[0] - margin,
                                 [&](const auto p, const double x) { return positions[p][0] < x; });
    for (; next != by_x.end() && positions[*next][0] <= right->position[0] + margin; ++next)
    {
      bernstein::Barycentric coordinates{1};
      for (int v = 0; v <= dim; ++v)
        coordinates[v] += dot(geometry.gradient(v), positions[*next] - cell.vertices[0].position);
      if (*std::min_element(coordinates.begin(), coordinates.end()) < -tolerance ||
          cell.id > holders[*next])
        continue;
      holders[*next] = cell.id;
      locations[*next].cell = c;
      for (int i = 0; i < space.lattice.size; ++i)
        locations[*next].basis[i] = bernstein::value(space.lattice[i], coordinates);
    }
  }

  std::vector<double> lowest = holders;
  space.communicator.reduce(lowest.data(), static_cast<int>(lowest.size()), MPI_MIN);
  for (std::size_t p = 0; p < positions.size(); ++p)
  {
    found.push_back(lowest[p] != nobody);
    if (holders[p] != lowest[p])
      locations[p].cell = no_index;
  }
}

template <int dim>
State<dim> PointSampler<dim>::own_share(const std::size_t position, const Field &state) const
{
  const Location &location = locations[position];
  return location.cell == no_index ? State<dim>{}
                                   : evaluate(space, state, location.cell, location.basis);
}

template std::vector<double> density_gradients(const Space<1> &, const Field &);
template std::vector<double> density_gradients(const Space<2> &, const Field &);
template class PointSampler<1>;
template class PointSampler<2>;
} // namespace rdmood
