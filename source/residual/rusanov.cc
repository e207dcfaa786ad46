#include <rdmood/residual/net_viscosity.h>
#include <rdmood/residual/rusanov.h>

namespace rdmood
{
namespace
{
template <int dim, int degree>
constexpr Table equal_shares = make_table(n_control_points(dim, degree),
                                          n_control_points(dim, degree - 1),
                                          [](int, int) {
                                            return 1. / (n_control_points(dim, degree) *
                                                         n_control_points(dim, degree - 1));
                                          });

/// The longest c_ij of the equal shares: the integral of a basis function's gradient, over N.
template <int dim, int degree>
Pack longest_equal_coupling(const CellBatch<dim, degree> &cells)
{
  // A function on the faces opposite some vertices has the sum of their normals. Since all sum to
  // zero, that is as long as one normal or, on a tetrahedron's edge, as the sum of two.
  Pack longest(0.);
  for (int v = 0; v <= dim; ++v)
    longest = larger(longest, norm(cells.normal(v)));
  for (int v = 1; dim == 3 && degree > 1 && v <= dim; ++v)
    longest = larger(longest, norm(cells.normal(0) + cells.normal(v)));
  return double(dim) / (n_control_points(dim - 1, degree) * n_control_points(dim, degree)) *
         longest;
}

/// alpha (U - mean U), with alpha = N |c_ij| lambda.
template <int dim, int degree>
void add_cell_viscosity(const CellBatch<dim, degree> &cells, const Pack &coupling,
                        const Local<dim, degree> &state, const FlowValues<dim> &base,
                        Local<dim, degree> &residual)
{
  constexpr int size = n_control_points(dim, degree);
  Pack speed(0.);
  State<dim, Pack> sum{};
  for (int i = 0; i < size; ++i)
  {
    speed = larger(speed, gather(base.wave_speeds.data(), cells.points[i]));
    sum += state[i];
  }
  const Pack alpha = double(size) * coupling * speed;
  for (int i = 0; i < size; ++i)
    residual[i] += alpha * (state[i] - Pack(1. / size) * sum);
}

/// d_ij (U_i - U_j)
template <int dim, int degree>
void add_pair_viscosity(const CellBatch<dim, degree> &cells, const Local<dim, degree> &state,
                        const FlowValues<dim> &base, const Gas<dim> gas,
                        Local<dim, degree> &residual)
{
  Local<dim, degree> primitives;
  Batches<dim, degree>::read(cells, base.primitives, primitives);
  const NetViscosity<dim, degree> viscosity(gas, cells, primitives);
  for (const NetEdge &edge : control_net<dim, degree>)
  {
    const State<dim, Pack> exchange = viscosity(edge) * (state[edge.i] - state[edge.j]);
    residual[edge.i] += exchange;
    residual[edge.j] -= exchange;
  }
}
} // namespace

template <int dim, int degree>
void Rusanov<dim, degree>::distribute(const CellBatch<dim, degree> &cells, const Values &state,
                                      const CellFlux<dim, degree> &flux,
                                      const FlowValues<dim> &base, Values &residual) const
{
  using Tables = bernstein::Tables<dim, degree>;
  switch (form)
  {
  case RusanovForm::whole_cell:
    set_product<Tables::test>(flux.divergence, residual);
    add_cell_viscosity(cells, cells.coupling, state, base, residual);
    break;
  case RusanovForm::equal_shares:
    set_product<equal_shares<dim, degree>>(flux.divergence, residual);
    add_cell_viscosity(cells, longest_equal_coupling(cells), state, base, residual);
    break;
  case RusanovForm::sub_cell:
    set_product<Tables::lumped_test>(flux.divergence, residual);
    add_pair_viscosity(cells, state, base, gas, residual);
    break;
  }
}

RDMOOD_INSTANTIATE_ALL(Rusanov);
} // namespace rdmood
