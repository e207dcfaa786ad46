#pragma once

#include <rdmood/element/control_net.h>
#include <rdmood/residual/flow_values.h>

namespace rdmood
{
/// What a symmetry multiplies each control point's D_i and c_ij by.
template <int dim, int degree>
using PointWeights = std::array<Pack, n_control_points(dim, degree)>;

template <int dim, int degree>
PointWeights<dim, degree> unit_weights()
{
  PointWeights<dim, degree> ones;
  ones.fill(1.);
  return ones;
}

/// The viscosity d_ij between adjacent control points. It bounds both states' wave speeds along
/// c_ij and c_ji.
template <int dim, int degree>
class NetViscosity
{
public:
  RDMOOD_INLINE NetViscosity(const Gas<dim> &gas, const CellBatch<dim, degree> &cells,
                             const Local<dim, degree> &primitives)
  {
    std::array<Pack, dim + 1> lengths;
    for (int v = 0; v <= dim; ++v)
      lengths[v] = norm(cells.normal(v));
    for (std::size_t i = 0; i < speeds.size(); ++i)
    {
      const Pack sound = gas.sound_speed(primitives[i]);
      for (int v = 0; v <= dim; ++v)
        speeds[i][v] = abs(dot(vector_part(primitives[i]), cells.normal(v))) + sound * lengths[v];
    }
  }

  RDMOOD_INLINE Pack operator()(const NetEdge &edge) const
  {
    return (*this)(edge, edge.weight_i, edge.weight_j);
  }

  /// With other weights than the edge's own.
  RDMOOD_INLINE Pack operator()(const NetEdge &edge, const Pack &weight_i,
                                const Pack &weight_j) const
  {
    return larger(weight_i * larger(speeds[edge.i][edge.b], speeds[edge.j][edge.b]),
                  weight_j * larger(speeds[edge.i][edge.a], speeds[edge.j][edge.a]));
  }

private:
  /// At each control point, along each vertex's normal.
  std::array<std::array<Pack, dim + 1>, n_control_points(dim, degree)> speeds;
};
} // namespace rdmood
