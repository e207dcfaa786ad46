#pragma once

#include <rdmood/residual/cell_schemes.h>
#include <rdmood/residual/detail/cell_metric.h>

namespace rdmood
{
/// The steady mode's viscosity, which is the same in all directions. One along the cells' edges
/// would carry gas along a shock, and leave streaks or a carbuncle where their pattern changes.
///
/// It diffuses the velocity and the total enthalpy, so a uniform total enthalpy stays uniform. The
/// density diffuses less: gas that drifts upstream within a bow shock would leak sideways, and cost
/// total pressure. `viscosity` is kinematic, and over the cell's measure.
template <int dim, int degree>
void add_even_viscosity(const Gas<dim> &gas, const CellBatch<dim, degree> &cells,
                        const Symmetry symmetry, const Pack &viscosity,
                        const Local<dim, degree> &state, Local<dim, degree> &residual)
{
  constexpr double of_density = 0.3;
  constexpr int size = n_control_points(dim, degree);
  constexpr const Lattice &lattice = bernstein::Tables<dim, degree>::lattice;

  // Of a unit of mass.
  Local<dim, degree> carried;
  for (int i = 0; i < size; ++i)
  {
    carried[i] = gas.primitives(state[i]);
    carried[i][dim + 1] = (state[i][dim + 1] + carried[i][dim + 1]) / state[i][0];
    carried[i][0] = 1.;
  }

  SimplexWeight<dim, Pack> weight{static_cast<int>(symmetry), {}};
  std::copy(cells.girths.begin(), cells.girths.end(), weight.girths.begin());
  std::array<Pack, dim *(dim + 1) / 2> along;
  for (std::size_t edge = 0; edge < along.size(); ++edge)
    along[edge] = viscosity * laplace_weight(cells, lattice_edges[edge][0], lattice_edges[edge][1]);
  std::array<Pack, n_control_points(dim, degree - 1)> in_sub_cell;
  for (std::size_t part = 0; part < in_sub_cell.size(); ++part)
    in_sub_cell[part] = 0.5 * degree * degree / in_sub_cell.size() *
                        weight.mean(bernstein::Tables<dim, degree - 1>::lattice[part]);

  for (const NetEdge &edge : control_net<dim, degree>)
  {
    const Pack factor = along[edge.parallel] * in_sub_cell[edge.sub_cell];
    const Pack mass = of_density * factor * (state[edge.i][0] - state[edge.j][0]);
    const Pack friction = factor * (state[edge.i][0] + state[edge.j][0]);
    const State<dim, Pack> exchange =
        (mass + friction) * carried[edge.i] + (mass - friction) * carried[edge.j];
    residual[edge.i] += exchange;
    residual[edge.j] -= exchange;
  }
  if (weight.power == 0)
    return;

  // A vector's Laplacian has the friction v / r^2. Without it, gas would be driven off the axis.
  Pack hoop(0.);
  for (std::size_t edge = 0; edge < along.size(); ++edge)
  {
    const Pack rise = weight.girths[lattice_edges[edge][0]] - weight.girths[lattice_edges[edge][1]];
    hoop += double(weight.power) / size * along[edge] * rise * rise;
  }
  for (int i = 0; i < size; ++i)
  {
    Pack girth(0.);
    for (int v = 0; v <= dim; ++v)
      girth += double(lattice[i][v]) / degree * weight.girths[v];
    // A point may lie on the axis, or within rounding of it.
    const Pack least = 0.1 * SimplexWeight<dim, Pack>{1, weight.girths}.mean(lattice[i]);
    residual[i][dim] +=
        hoop * weight.lowered().mean(lattice[i]) * state[i][dim] / larger(girth, least);
  }
}

/// In thin layers, the jump terms hardly damp a shear that spans several of them, and Newton's
/// method stalls. Times the wave speed, this length is the viscosity against that. It goes with the
/// cells' thickness, so it is tiny just where it acts. It is over the cell's measure.
template <int dim, int degree>
RDMOOD_INLINE Pack layer_length(const CellBatch<dim, degree> &cells)
{
  // It sets in where a cell's largest face is so many times its smallest.
  constexpr double least_aspect = 6;
  constexpr double of_spacing = 0.3;
  const auto [smallest, largest] = squared_face_range(cells);
  // In 3D that also holds for a needle, which is no layer. Its faces look in two directions.
  Pack trace(0.);
  Pack minors(0.);
  for (int a = 0; a <= dim; ++a)
  {
    const Pack square = dot(cells.normal(a), cells.normal(a));
    trace += square;
    for (int b = 0; b < a; ++b)
      minors += square * dot(cells.normal(b), cells.normal(b)) -
                laplace_weight(cells, a, b) * laplace_weight(cells, a, b);
  }
  const Pack thickness = sqrt(larger(smallest / largest, minors / (trace * trace)));
  const Pack thinness = larger(Pack(0.), 1. - least_aspect * thickness);
  return of_spacing / degree * thinness * thinness / sqrt(largest);
}
} // namespace rdmood
