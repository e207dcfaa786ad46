#include <rdmood/residual/cell_flux.h>

namespace rdmood
{
namespace
{
template <int dim, int degree>
RDMOOD_INLINE void evaluate_flux(const Gas<dim> gas, const CellBatch<dim, degree> &cells,
                                 const Local<dim, degree> &state,
                                 std::array<Local<dim, degree>, dim> &flux)
{
  for (std::size_t i = 0; i < state.size(); ++i)
  {
    const State<dim, Pack> &u = state[i];
    const auto w = gas.primitives(u);
    for (int d = 0; d < dim; ++d)
      flux[d][i] = gas.flux(u, w, cells.normals[d]);
  }
}
} // namespace

template <int dim, int degree>
void CellFlux<dim, degree>::interpolate(const Gas<dim> &gas, const CellBatch<dim, degree> &cells,
                                        const Values &state)
{
  using Tables = bernstein::Tables<dim, degree>;
  Values at_points;
  set_product<Tables::to_lagrange>(state, at_points);
  evaluate_flux<dim, degree>(gas, cells, at_points, along);
  for (Values &flux : along)
    set_product<Tables::to_control>(flux, flux);
  differentiate();
}

template <int dim, int degree>
void CellFlux<dim, degree>::project(const Gas<dim> &gas, const CellBatch<dim, degree> &cells,
                                    const Values &state, const std::vector<QuadraturePoint> &rule)
{
  // Relative to the flux of one control value, a uniform flow is exact.
  for (int d = 0; d < dim; ++d)
    along[d].fill(gas.flux(state[0], gas.primitives(state[0]), cells.normals[d]));
  const std::array<Values, dim> offset = along;

  for (const QuadraturePoint &point : rule)
  {
    State<dim, Pack> u = state[0];
    for (std::size_t i = 1; i < state.size(); ++i)
      u += Pack(point.basis[i]) * (state[i] - state[0]);
    const auto w = gas.primitives(u);
    for (int d = 0; d < dim; ++d)
    {
      const State<dim, Pack> f = gas.flux(u, w, cells.normals[d]) - offset[d][0];
      for (std::size_t i = 0; i < state.size(); ++i)
        along[d][i] += Pack(point.projection[i]) * f;
    }
  }
  differentiate();
}

template <int dim, int degree>
void CellFlux<dim, degree>::from_control_values(const Gas<dim> &gas,
                                                const CellBatch<dim, degree> &cells,
                                                const Values &state)
{
  evaluate_flux<dim, degree>(gas, cells, state, along);
  differentiate();
}

template <int dim, int degree>
void CellFlux<dim, degree>::differentiate()
{
  using Tables = bernstein::Tables<dim, degree>;
  set_product<Tables::template derivative<1>>(along[0], divergence);
  if constexpr (dim >= 2)
    add_product<Tables::template derivative<2>>(along[1], divergence);
  if constexpr (dim == 3)
    add_product<Tables::template derivative<3>>(along[2], divergence);
}

template <int dim, int degree>
void CellFlux<dim, degree>::add_inflow(Values &residual) const
{
  using Tables = bernstein::Tables<dim, degree>;
  add_product<Tables::template inflow<1>>(along[0], residual);
  if constexpr (dim >= 2)
    add_product<Tables::template inflow<2>>(along[1], residual);
  if constexpr (dim == 3)
    add_product<Tables::template inflow<3>>(along[2], residual);
}

RDMOOD_INSTANTIATE_ALL(CellFlux);
} // namespace rdmood
