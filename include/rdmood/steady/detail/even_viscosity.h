#pragma once

#include <rdmood/mesh/cell_map.h>
#include <rdmood/residual/cell_schemes.h>
#include <rdmood/residual/net_viscosity.h>

/// Viscosities of the steady mode that are the same in all directions.

namespace rdmood
{
/// With these weights on a sub-cell's edges, the sum of side * side^T is a multiple of the
/// identity.
template <int dim, int degree>
RDMOOD_INLINE Pack laplace_weight(const CellBatch<dim, degree> &cells, const int a, const int b)
{
  return -dot(cells.normal(a), cells.normal(b));
}

/// Adds viscosity(edge) * (U_i - U_j) along each edge of the control net.
template <int dim, int degree, typename Viscosity>
RDMOOD_INLINE void add_exchanges(const Local<dim, degree> &state, const Viscosity &viscosity,
                                 Local<dim, degree> &residual)
{
  for (const NetEdge &edge : control_net<dim, degree>)
  {
    const State<dim, Pack> exchange = viscosity(edge) * (state[edge.i] - state[edge.j]);
    residual[edge.i] += exchange;
    residual[edge.j] -= exchange;
  }
}

/// The parachute's viscosity acts along the cells' edges. At a shock it then carries gas along the
/// front, which leaves streaks or a carbuncle wherever the edges' pattern changes or ends. This
/// turns it into a diffusion that spreads the shock as far.
template <int dim, int degree>
RDMOOD_INLINE void even_out_viscosity(const Gas<dim> &gas, const CellBatch<dim, degree> &cells,
                                      const Local<dim, degree> &state, const FlowValues<dim> &base,
                                      const CellSchemes<dim, degree> &schemes,
                                      Local<dim, degree> &parachute)
{
  // Below this change of the density across a cell, its own faces stand in for the front.
  constexpr double least_rise = 1e-2;
  // Only the parachute's own viscosity keeps a pressure positive. Half of it is back at this
  // contrast.
  constexpr double half_contrast = 40;

  Local<dim, degree> primitives;
  Batches<dim, degree>::read(cells, base.primitives, primitives);
  Vector<3, Pack> means{};
  for (const auto &w : primitives)
    means += Pack(1. / primitives.size()) * Vector<3, Pack>{{w[0], w[dim + 1], 1. / w[dim + 1]}};
  const Pack share = half_contrast / (half_contrast + means[1] * means[2] - 1.);

  std::array<Pack, dim + 1> faces;
  Pack all(0.);
  for (int v = 0; v <= dim; ++v)
    all += faces[v] = dot(cells.normal(v), cells.normal(v));
  // For each of the cell's edges, its squared length across the front, in any unit.
  std::array<Pack, simplex_edges<dim>.size()> across;
  Pack spread(0.);
  for (const auto &[a, b] : simplex_edges<dim>)
  {
    const Pack rise = (primitives[a][0] - primitives[b][0]) / means[0];
    across[edge_between(a, b)] =
        rise * rise + least_rise * least_rise * (faces[a] + faces[b]) / all;
    spread += laplace_weight(cells, a, b) * across[edge_between(a, b)];
  }

  const NetViscosity<dim, degree> viscosity(gas, cells, primitives);
  const PointWeights<dim, degree> weights = schemes.point_weights(cells);
  const auto own = [&](const NetEdge &edge)
  { return viscosity(edge, edge.weight_i * weights[edge.i], edge.weight_j * weights[edge.j]); };
  std::array<Pack, n_control_points(dim, degree - 1)> diffusions{};
  for (const NetEdge &edge : control_net<dim, degree>)
    diffusions[edge.sub_cell] += own(edge) * across[edge.parallel];
  const Pack inverse = 1. / spread;
  add_exchanges<dim, degree>(
      state,
      [&](const NetEdge &edge)
      {
        return share *
               (diffusions[edge.sub_cell] * inverse * laplace_weight(cells, edge.a, edge.b) -
                own(edge));
      },
      parachute);
}

/// In thin layers, the jump terms hardly damp a shear that spans several of them, and Newton's
/// method stalls. This viscosity goes with the cells' thickness, so it is tiny just where it acts.
template <int dim, int degree, typename Layers>
RDMOOD_INLINE void add_layer_viscosity(const CellBatch<dim, degree> &cells,
                                       const Local<dim, degree> &state, const FlowValues<dim> &base,
                                       const CellSchemes<dim, degree> &schemes,
                                       const Layers &atmosphere, Local<dim, degree> &residual)
{
  // It sets in where a cell's largest face is so many times its smallest.
  constexpr double least_aspect = 6;
  constexpr double strength = 0.2 * degree / n_control_points(dim, degree);

  Pack largest = dot(cells.normals[0], cells.normals[0]);
  Pack smallest = largest;
  for (int v = 0; v <= dim; ++v)
  {
    largest = larger(largest, dot(cells.normal(v), cells.normal(v)));
    smallest = smaller(smallest, dot(cells.normal(v), cells.normal(v)));
  }
  if (none_of(largest > least_aspect * least_aspect * smallest))
    return;

  Pack speed(0.);
  for (int v = 0; v <= dim; ++v)
    speed += 1. / (dim + 1) * gather(base.wave_speeds.data(), cells.points[v]);
  Pack girth(0.);
  for (const Pack &weight : schemes.point_weights(cells))
    girth += 1. / n_control_points(dim, degree) * weight;
  const Pack thinness = larger(Pack(0.), 1. - least_aspect * sqrt(smallest / largest));
  const Pack factor = strength * thinness * thinness * speed * girth / sqrt(largest);
  add_exchanges<dim, degree>(
      atmosphere().filled(cells, state),
      [&](const NetEdge &edge) { return factor * laplace_weight(cells, edge.a, edge.b); },
      residual);
}
} // namespace rdmood
