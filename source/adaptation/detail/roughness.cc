#include <rdmood/adaptation/detail/roughness.h>
#include <rdmood/base/detail/rounding.h>
#include <rdmood/space/integrals.h>

namespace rdmood
{
namespace
{
/// The derivatives of the state along the edges that leave a cell's vertices.
template <int dim>
class EdgeSlopes
{
public:
  EdgeSlopes(const Space<dim> &space, const FieldOf<dim> &state) : space(space), state(state)
  {
    for (int from = 0; from <= dim; ++from)
      for (int to = 0; to <= dim; ++to)
      {
        Exponents exponents{};
        exponents[from] = space.lattice.degree - 1;
        ++exponents[to];
        next_points[from][to] = space.lattice.find(exponents);
      }
  }

  RecordOf<dim> operator()(const Index cell, const int from, const int to) const
  {
    const Index *points = space.points(cell);
    return double(space.lattice.degree) *
           (state[points[next_points[from][to]]] - state[points[from]]);
  }

private:
  const Space<dim> &space;
  const FieldOf<dim> &state;
  std::array<std::array<int, dim + 1>, dim + 1> next_points{};
};

bernstein::Barycentric at_vertex(const int vertex)
{
  bernstein::Barycentric at{};
  at[vertex] = 1;
  return at;
}

template <int dim>
using Gradient = std::array<RecordOf<dim>, dim>;

/// The ghosts make it whole at the vertices of own cells.
template <int dim>
std::vector<Gradient<dim>> mean_gradients(const DistributedMesh<dim> &mesh,
                                          const EdgeSlopes<dim> &slope)
{
  std::vector<Gradient<dim>> sums(mesh.connectivity.n_vertices(), Gradient<dim>{});
  std::vector<double> weights(sums.size(), 0);
  for (Index cell = 0; cell < mesh.cells.size(); ++cell)
  {
    const CellMap<dim> map = mesh.map(cell);
    for (int from = 0; from <= dim; ++from)
    {
      const CellGeometry<dim> geometry = map.geometry(at_vertex(from));
      const Index vertex = mesh.connectivity.vertices(cell)[from];
      weights[vertex] += geometry.measure;
      for (int to = 0; to <= dim; ++to)
        for (int d = 0; d < dim && to != from; ++d)
          sums[vertex][d] += geometry.normals[to][d] * slope(cell, from, to);
    }
  }
  for (std::size_t vertex = 0; vertex < sums.size(); ++vertex)
    for (RecordOf<dim> &part : sums[vertex])
      part *= 1 / weights[vertex];
  return sums;
}

/// The squares of the kinks, in the mean over both ends of all edges.
template <int dim>
RecordOf<dim> squared_kinks(const DistributedMesh<dim> &mesh, const Index cell,
                            const EdgeSlopes<dim> &slope,
                            const std::vector<Gradient<dim>> &gradients)
{
  const CellShape<dim> *shape = mesh.map(cell).shape;
  const auto &corners = mesh.cells[cell].vertices;
  RecordOf<dim> sum{};
  for (int from = 0; from <= dim; ++from)
  {
    const Gradient<dim> &mean = gradients[mesh.connectivity.vertices(cell)[from]];
    const auto bends = shape ? shape->slopes(at_vertex(from)) : std::array<Vector<dim>, dim + 1>{};
    for (int to = 0; to <= dim; ++to)
    {
      const Vector<dim> tangent =
          corners[to].position - corners[from].position + (bends[to] - bends[from]);
      RecordOf<dim> kink = slope(cell, from, to);
      for (int d = 0; d < dim; ++d)
        kink -= tangent[d] * mean[d];
      sum += kink * kink;
    }
  }
  return sum / double(dim * (dim + 1));
}

/// The squares of the highest differences along the edges, in the mean.
template <int dim>
class HighestDifferences
{
public:
  explicit HighestDifferences(const Lattice &lattice) : degree(lattice.degree)
  {
    for (std::size_t edge = 0; edge < rows.size(); ++edge)
      for (int step = 0; step <= degree; ++step)
      {
        Exponents exponents{};
        exponents[simplex_edges<dim>[edge][0]] = degree - step;
        exponents[simplex_edges<dim>[edge][1]] = step;
        rows[edge][step] = lattice.find(exponents);
        weights[step] = (step % 2 == 0 ? 1 : -1) * bernstein::multinomial(exponents);
      }
  }

  RecordOf<dim> operator()(const Index *points, const FieldOf<dim> &state) const
  {
    RecordOf<dim> sum{};
    for (const auto &row : rows)
    {
      RecordOf<dim> difference{};
      for (int step = 0; step <= degree; ++step)
        difference += weights[step] * state[points[row[step]]];
      sum += difference * difference;
    }
    return sum / double(rows.size());
  }

private:
  int degree;
  std::array<std::array<int, max_degree + 1>, simplex_edges<dim>.size()> rows{};
  std::array<double, max_degree + 1> weights{};
};
} // namespace

template <int dim>
std::vector<Roughness> roughness(const Space<dim> &space, const FieldOf<dim> &state)
{
  const EdgeSlopes<dim> slope(space, state);
  const std::vector<Gradient<dim>> gradients = mean_gradients(space.mesh, slope);
  const HighestDifferences<dim> highest(space.lattice);
  const State<dim> mean = 1 / space.total_measure * totals(space, state);
  std::vector<Roughness> cells(space.mesh.n_owned);
  for (Index cell = 0; cell < cells.size(); ++cell)
  {
    RecordOf<dim> low = state[space.points(cell)[0]];
    RecordOf<dim> high = low;
    for (int i = 1; i < space.lattice.size; ++i)
    {
      low = smaller(low, state[space.points(cell)[i]]);
      high = larger(high, state[space.points(cell)[i]]);
    }
    // Without the mean, a near vacuum would count as much as the gas round it.
    const double density = std::max(high[0], mean[0]);
    const double energy = std::max(high[dim + 1], mean[dim + 1]);
    const auto size = [&](const RecordOf<dim> &squares)
    {
      double sum = squares[0] / density / density + squares[dim + 1] / energy / energy;
      for (int d = 1; d <= dim; ++d)
        sum += squares[d] / density / energy;
      return std::max(0., std::sqrt(sum) - rounding_share);
    };
    // A jump right on a vertex has no kink. It shows in the highest differences, which this power
    // and factor bring to the size of a smooth flow's kink.
    const double hidden =
        0.25 * std::pow(size(highest(space.points(cell), state)), 1 + 1. / space.lattice.degree);
    cells[cell] = {std::max(hidden, size(squared_kinks<dim>(space.mesh, cell, slope, gradients))),
                   size((high - low) * (high - low))};
  }
  return cells;
}

RDMOOD_INSTANTIATE_FUNCTION(roughness);
} // namespace rdmood
