#include "flows.h"

#include <rdmood/stepping/galerkin_rate.h>

#include <gtest/gtest.h>

using namespace rdmood;

namespace
{
/// From three step sizes on one mesh, where the error in space cancels.
double order_in_time(SchemeSettings scheme)
{
  scheme.cascade.levels = {Level::galerkin};
  // Deferred correction freezes the jumps' wave speed for a step.
  scheme.residual.theta_1 = scheme.residual.theta_2 = 0;
  std::vector<Field> results;
  for (const int n_steps : {20, 40, 80})
  {
    test::ClosedFlow<1> flow(test::irregular_mesh<1>(6, true), scheme);
    flow.solver.set_state(project<1>(flow.space, flow.gas, test::smooth_flow<1>), {0, 0, 1});
    for (int step = 1; step <= n_steps; ++step)
      flow.solver.step(0.1 * step / n_steps);
    results.push_back(flow.solver.state());
  }
  const auto distance = [&](const int level)
  {
    double sum = 0;
    for (std::size_t point = 0; point < 6; ++point)
      sum += norm(to_vector<3>(results[level][point] - results[level + 1][point]));
    return sum;
  };
  return std::log2(distance(0) / distance(1));
}
} // namespace

TEST(stepping_time_accuracy, runge_kutta_methods_have_their_order)
{
  const std::map<TimeStepping, int> orders{{TimeStepping::ssprk_2_2, 2},
                                           {TimeStepping::ssprk_3_2, 2},
                                           {TimeStepping::ssprk_3_3, 3},
                                           {TimeStepping::ssprk_4_3, 3},
                                           {TimeStepping::ssprk_10_4, 4}};
  for (const auto &[method, order] : orders)
  {
    SchemeSettings scheme = preset_scheme(Preset::tuned, 2);
    scheme.stepping = method;
    EXPECT_NEAR(order_in_time(scheme), order, 0.15);
  }
}

TEST(stepping_time_accuracy, deferred_correction_has_the_order_of_its_nodes_once_converged)
{
  for (const auto &[n_nodes, order] : std::map<int, int>{{2, 2}, {3, 4}, {4, 4}})
  {
    SchemeSettings scheme = preset_scheme(Preset::paper, 1);
    scheme.time_nodes = n_nodes;
    scheme.corrections = 100;
    EXPECT_NEAR(order_in_time(scheme), order, 0.15);
  }
}

TEST(stepping_time_accuracy, sweeps_converge_to_the_consistent_mass_solve)
{
  // Of a density that a uniform flow carries, they must give the L2 projection of the derivative.
  const auto mesh = test::irregular_mesh<2>(4, true);
  const Gas<2> gas{1.4};
  const Space<2> space(*mesh, 2);
  const Field state =
      test::field_of(space,
                     [&](const GlobalIndex i) {
                       return gas.state(Primitives<2>{{1 + test::noise(i), 1, 0, 1}});
                     });
  BoundaryFaces<2> boundary(space, gas, {});
  Residuals<2, 2> residuals(space, gas, {}, boundary);
  residuals.set_base(state);
  GalerkinRate<2, 2> rate(residuals, {true, std::vector<double>(500, 1)});
  UpdatedState<2> result(space, gas);
  Exchange halo(space.halo_plan, space.communicator);
  result.start_from(state, 1);
  rate.compute(state, halo, result);

  std::vector<double> mismatch(space.n_points, 0);
  for (Index cell = 0; cell < mesh->n_owned; ++cell)
    for (const QuadraturePoint &point : flux_rule<2>(2))
    {
      const auto density = [&](const Field &field, const double shift)
      {
        return test::value_at(space, field, cell,
                              mesh->cells[cell].position(point.coordinates) +
                                  Position<2>{{shift, 0}})[0];
      };
      const double defect =
          density(result.state, 0) - density(state, 0) + density(state, 0.5) - density(state, -0.5);
      for (int i = 0; i < 6; ++i)
        mismatch[space.points(cell)[i]] +=
            CellGeometry<2>(mesh->cells[cell]).measure * point.weight * point.basis[i] * defect;
    }
  for (const double value : mismatch)
    EXPECT_NEAR(value, 0, 1e-12);
}
