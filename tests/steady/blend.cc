// mpirun: 1 3
#include "flows.h"

#include <rdmood/space/degree_change.h>
#include <rdmood/steady/steady_solver.h>

#include <gtest/gtest.h>

using namespace rdmood;

namespace
{
/// Far from any flow: some cells are nearly empty.
template <int dim>
FieldOf<dim> rough_state(const Space<dim> &space, const Gas<dim> &gas)
{
  return test::field_of(space,
                        [&](const GlobalIndex point)
                        {
                          Primitives<dim> w;
                          for (int c = 0; c < dim + 2; ++c)
                            w[c] = 0.5 + test::noise(point, c);
                          w[0] *= test::noise(point, 9) < 0.03 ? 1e-6 : 1;
                          return gas.state(w);
                        });
}

template <int dim>
void expect_conservation(const int degree)
{
  const Gas<dim> gas{1.4};
  const auto mesh = test::irregular_mesh<dim>(dim == 1 ? 200 : dim == 2 ? 20 : 5, false);
  const Space<dim> space(*mesh, degree);
  const SchemeSettings scheme = preset_scheme(Preset::tuned, degree);
  BoundaryFaces<dim> walls(space, gas, std::vector<BoundaryCondition<dim>>(mesh->patches.size()));
  const auto equations = SteadyResidual<dim>::create(space, gas, scheme, walls);
  FieldOf<dim> residual = space.make_field();
  const FieldOf<dim> state = rough_state(space, gas);
  equations->evaluate(state, residual);

  const OwnedPointsOf<dim> owned(space);
  for (const int c : {0, dim + 1})
  {
    double sum = 0;
    double size = 0;
    for (const Index point : owned.points())
    {
      sum += residual[point][c];
      size += std::abs(residual[point][c]);
    }
    EXPECT_LT(std::abs(space.communicator.sum(sum)), 1e-13 * space.communicator.sum(size));
  }

  // The level is the user index, and a cell near a vacuum is a parachute.
  CellLevels<dim> levels(*mesh, scheme.cascade.levels);
  equations->set_levels(levels);
  double n_empty = 0;
  for (Index cell = 0; cell < mesh->n_owned; ++cell)
    if (std::any_of(space.points(cell), space.points(cell + 1),
                    [&](const Index point) { return state[point][0] < 1e-5; }))
    {
      EXPECT_EQ(mesh->user_index(cell), 0U);
      ++n_empty;
    }
  EXPECT_GT(space.communicator.sum(n_empty), 0);
}

template <int dim>
void expect_recovery_of_a_stream(const int degree)
{
  const Gas<dim> gas{1.4};
  const auto mesh = test::irregular_mesh<dim>(dim == 1 ? 12 : dim == 2 ? 6 : 2, false);
  const Space<dim> space(*mesh, degree);
  Primitives<dim> stream;
  stream.entries.fill(0.4);
  const BoundaryCondition<dim> far_field{BoundaryType::inflow,
                                         [&](const Position<dim> &, double) { return stream; }};
  SteadySolver<dim> solver(*mesh, space, gas, preset_scheme(Preset::tuned, degree),
                           {mesh->patches.size(), far_field}, rough_state(space, gas));
  for (int iteration = 0; iteration < 100 && !solver.has_converged(1e-14); ++iteration)
  {
    solver.iterate();
    for (Index point = 0; point < space.n_points; ++point)
      ASSERT_TRUE(gas.is_admissible(to_vector<dim + 2>(solver.state()[point])));
  }
  for (Index point = 0; point < space.n_points; ++point)
    ASSERT_LT(norm(to_vector<dim + 2>(solver.state()[point]) - gas.state(stream)), 1e-6);
}

template <int dim>
void expect_exact_change(const int lower, const int higher)
{
  const Gas<dim> gas{1.4};
  const auto mesh = test::irregular_mesh<dim>(4, false);
  const Space<dim> low(*mesh, lower);
  const Space<dim> high(*mesh, higher);
  const FieldOf<dim> state = rough_state(low, gas);
  const FieldOf<dim> raised = change_degree(low, state, high, gas);
  for (Index cell = 0; cell < mesh->cells.size(); ++cell)
  {
    const Position<dim> x = mesh->cells[cell].position(std::array{0.3, 0.7, 0., 0.});
    EXPECT_LT(norm(test::value_at(low, state, cell, x) - test::value_at(high, raised, cell, x)),
              1e-12);
  }
  const FieldOf<dim> back = change_degree(high, raised, low, gas);
  const FieldOf<dim> lowered = change_degree(high, rough_state(high, gas), low, gas);
  for (Index point = 0; point < low.n_points; ++point)
  {
    EXPECT_LT(norm(to_vector<dim + 2>(back[point] - state[point])), 1e-12);
    EXPECT_TRUE(gas.is_admissible(to_vector<dim + 2>(lowered[point])));
  }
}
} // namespace

TEST(steady_blend, conserves_and_drops_empty_cells_to_the_parachute)
{
  for (int degree = 1; degree <= max_degree; ++degree)
  {
    expect_conservation<1>(degree);
    expect_conservation<2>(degree);
    expect_conservation<3>(degree);
  }
}

TEST(steady_blend, noise_gives_way_to_the_far_field_through_admissible_states)
{
  expect_recovery_of_a_stream<1>(3);
  expect_recovery_of_a_stream<2>(3);
  expect_recovery_of_a_stream<3>(2);
}

TEST(steady_blend, a_higher_degree_holds_the_same_function)
{
  for (const auto &[lower, higher] : {std::pair{1, 2}, {1, 3}, {2, 3}})
  {
    expect_exact_change<1>(lower, higher);
    expect_exact_change<2>(lower, higher);
    expect_exact_change<3>(lower, higher);
  }
}
