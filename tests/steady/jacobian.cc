#include "flows.h"

#include <rdmood/steady/steady_residual.h>

#include <gtest/gtest.h>

using namespace rdmood;

namespace
{
/// In a uniform flow all viscous terms vanish, so it does not matter that their coefficients are
/// frozen.
template <int dim>
void expect_true_jacobian(const DistributedMesh<dim> &mesh, const int degree, const double speed)
{
  constexpr int n = dim + 2;
  const Gas<dim> gas{1.4};
  const Space<dim> space(mesh, degree);
  Primitives<dim> stream;
  stream.entries.fill(speed);
  stream[0] = stream[dim + 1] = 1;
  const BoundaryCondition<dim> far_field{BoundaryType::inflow,
                                         [&](const Position<dim> &, double) { return stream; }};
  BoundaryFaces<dim> faces(space, gas, {mesh.patches.size(), far_field});
  const auto equations =
      SteadyResidual<dim>::create(space, gas, preset_scheme(Preset::tuned, degree), faces);
  EXPECT_EQ(equations->slow_flow.is_on(), speed < 0.1);

  const auto direction = [](const GlobalIndex point)
  {
    State<dim> change;
    for (int c = 0; c < n; ++c)
      change[c] = test::noise(point, c) - 0.5;
    return change;
  };
  const auto moved = [&](const double step)
  {
    return test::field_of(space, [&](const GlobalIndex point)
                          { return gas.state(stream) + step * direction(point); });
  };
  constexpr double step = 1e-6;
  FieldOf<dim> ahead = space.make_field();
  FieldOf<dim> behind = ahead;
  FieldOf<dim> centre = ahead;
  equations->evaluate(moved(step), ahead);
  equations->evaluate(moved(-step), behind);
  equations->evaluate(moved(0), centre);

  const int size = space.lattice.size;
  const FieldOf<dim> change = test::field_of(space, direction);
  FieldOf<dim> product = space.make_field();
  const auto add_cell = [&](const Index cell, const double *entries, const std::size_t stride)
  {
    const Index *points = space.points(cell);
    for (int column = 0; column < size * n; ++column)
      for (int row = 0; row < size * n; ++row)
        product[points[row / n]][row % n] +=
            entries[(column * size * n + row) * stride] * change[points[column / n]][column % n];
  };
  const auto add_jump =
      [&](const Index cell, const Index point, const double *weights, const Block<dim> &block)
  {
    for (int i = 0; i < size; ++i)
      product[space.points(cell)[i]] += weights[i] * (block * change[point]);
  };
  equations->linearise_fully(moved(0), FieldOf<dim>(space.n_points, RecordOf<dim>{} + 1), 0,
                             add_cell, add_jump);

  double error = 0;
  double largest = 0;
  for (Index point = 0; point < space.n_points; ++point)
  {
    const State<dim> slope = to_vector<n>((ahead[point] - behind[point]) / (2 * step));
    error = std::max(error, norm(slope - to_vector<n>(product[point])));
    largest = std::max(largest, norm(slope));
  }
  EXPECT_LT(error, 1e-4 * largest) << dim << "D, degree " << degree << ", speed " << speed;
}
} // namespace

TEST(steady_jacobian, without_damping_it_is_the_derivative_of_the_residual)
{
  for (int degree = 1; degree <= max_degree; ++degree)
    for (const double speed : {0.4, 0.01})
    {
      expect_true_jacobian(*test::irregular_mesh<1>(9, false), degree, speed);
      expect_true_jacobian(*test::irregular_mesh<2>(4, false), degree, speed);
      expect_true_jacobian(*test::warped_cube(2), degree, speed);
    }
}
