#pragma once

#include <rdmood/residual/detail/cell_metric.h>
#include <rdmood/residual/front.h>
#include <rdmood/residual/net_viscosity.h>

namespace rdmood
{
/// How much of the difference across each edge of the control net may lose its viscosity.
template <int dim, int degree>
class Sharpening
{
public:
  RDMOOD_INLINE Sharpening(const Gas<dim> &gas, const CellBatch<dim, degree> &cells,
                           const Front<dim, degree> &front, const Local<dim, degree> &waves,
                           const NetViscosity<dim, degree> &viscosity,
                           const PointWeights<dim, degree> &weights,
                           const Pack::mask_type &is_at_boundary = Pack::mask_type(false))
      : waves(waves), of_ripple(0.5 * front_rules::ripple_share(front.variation)),
        of_sound(select(is_at_boundary, 0.5 * front_rules::echo_share(front.strength), Pack(0.)))
  {
    using namespace front_rules;
    const Pack kept = net_factor<dim> * front.shock_share(gas);
    if constexpr (dim == 1)
      of_difference[0] = 0.5 * (1. - kept);
    else
    {
      const Pack along_front = crosswind_share<degree>(front.strength);
      std::array<Pack, dim + 1> facing;
      std::array<Pack, dim + 1> lengths;
      for (int v = 0; v <= dim; ++v)
      {
        facing[v] = dot(cells.normal(v), front.normal);
        lengths[v] = norm(cells.normal(v));
      }
      find_rises(facing);

      const auto vertices = vertices_over_measure(cells);
      PerEdge spreading;
      for (int a = 0; a < dim; ++a)
        for (int b = a + 1; b <= dim; ++b)
        {
          const Pack cosine =
              larger(abs(facing[a]), abs(facing[b])) / larger(lengths[a], lengths[b]);
          const Pack kept_here = kept * needed_on_edge(cosine);
          const Pack share = 0.5 * (1. - kept_here);

          const Vector<dim, Pack> side = vertices[a] - vertices[b];
          Pack widest(0.);
          for (int v = 0; v <= dim; ++v)
            if (v != a && v != b)
              widest = larger(widest, lengths[v]);
          const Pack crosswind = along_front * crosswind_on_edge(widest * norm(side));

          const int edge = edge_between(a, b);
          const Pack across = dot(side, front.normal);
          const Pack spread = larger(kept_here, Pack(0.)) * across;
          of_difference[edge] = share * (1. - crosswind);
          of_rise[edge] = share * crosswind * across + 0.5 * spread;
          spreading[edge] = spread * across;
          of_diffusion[edge] = laplace_weight(cells, a, b) * across;
        }
      find_diffusions(spreading, viscosity, weights);
    }
  }

  /// The shift that removes it from an edge. The part of the difference that lies along the
  /// front keeps its viscosity: that costs a plane front nothing, and damps a carbuncle. `time` is
  /// one over twice the edge's viscosity.
  RDMOOD_INLINE State<dim, Pack> wanted(const NetEdge &edge, const Pack &time) const
  {
    const State<dim, Pack> difference = waves[edge.i] - waves[edge.j];
    State<dim, Pack> shift = of_difference[edge.parallel] * difference;
    if constexpr (dim == 1)
      for (const int sound : {0, dim + 1})
        shift[sound] -= of_sound * difference[sound];
    if constexpr (degree > 2)
      shift -= of_ripple * (difference - Pack(1. / degree) * (waves[edge.a] - waves[edge.b]));
    if constexpr (dim > 1)
      shift += (of_rise[edge.parallel] -
                time * diffusions[edge.sub_cell] * of_diffusion[edge.parallel]) *
               rises[edge.sub_cell];
    return shift;
  }

private:
  using Corners = std::array<Vector<dim, Pack>, dim + 1>;
  using PerEdge = std::array<Pack, dim *(dim + 1) / 2>;

  /// Seen from vertex 0, they are the dual basis of the normals.
  RDMOOD_INLINE static Corners vertices_over_measure(const CellBatch<dim, degree> &cells)
  {
    const auto &n = cells.normals;
    Corners vertices{};
    if constexpr (dim == 2)
    {
      vertices[1] = {{n[1][1], -n[1][0]}};
      vertices[2] = {{-n[0][1], n[0][0]}};
    }
    else
      for (int v = 0; v < dim; ++v)
        vertices[1 + v] = cross(n[(v + 1) % dim], n[(v + 2) % dim]);
    const Pack scale = 1. / dot(vertices[1], n[0]);
    for (int v = 1; v <= dim; ++v)
      vertices[v] = scale * vertices[v];
    return vertices;
  }

  RDMOOD_INLINE void find_rises(const std::array<Pack, dim + 1> &facing)
  {
    for (std::size_t part = 0; part < rises.size(); ++part)
    {
      const auto &points = sub_cells<dim, degree>[part];
      rises[part] = {};
      for (int v = 1; v <= dim; ++v)
        rises[part] += facing[v] * (waves[points[v]] - waves[points[0]]);
    }
  }

  /// The edges' own viscosities would carry gas along a slow shock, by an amount that changes from
  /// cell to cell, and leave streaks behind it. So an isotropic diffusion takes their place, which
  /// spreads the shock as far.
  RDMOOD_INLINE void find_diffusions(const PerEdge &spreading,
                                     const NetViscosity<dim, degree> &viscosity,
                                     const PointWeights<dim, degree> &weights)
  {
    diffusions.fill(0.);
    for (const NetEdge &edge : control_net<dim, degree>)
      diffusions[edge.sub_cell] += viscosity(edge) * spreading[edge.parallel];
    for (std::size_t part = 0; part < diffusions.size(); ++part)
    {
      Pack weight(0.);
      for (const int point : sub_cells<dim, degree>[part])
        weight += weights[point];
      diffusions[part] *= 1. / (dim + 1) * weight;
    }
  }

  const Local<dim, degree> &waves;
  /// What all edges keep: of a slope's departure from the cell's mean slope, and of the sound
  /// waves.
  Pack of_ripple;
  Pack of_sound;
  /// In each sub-cell, the slope across the front, times the cell's measure over the degree.
  Local<dim, degree - 1> rises;
  std::array<Pack, n_control_points(dim, degree - 1)> diffusions;

  /// The weights of the parts, for the edges that are parallel to each of the cell's.
  PerEdge of_difference;
  PerEdge of_rise;
  PerEdge of_diffusion;
};
} // namespace rdmood
