// mpirun: 1 3
#include "flows.h"

#include <rdmood/base/errors.h>
#include <rdmood/residual/detail/invariants.h>
#include <rdmood/space/detail/same_domain.h>
#include <rdmood/space/detail/transfer.h>

#include <gtest/gtest.h>

using namespace rdmood;

namespace
{
template <int dim>
const Gas<dim> ideal{1.4};

template <int dim>
FieldOf<dim> moved(const Space<dim> &from, const FieldOf<dim> &state, const Space<dim> &to)
{
  EXPECT_EQ(domain_difference(own_cells(from, {}), own_cells(to, {}), to.communicator), "");
  return transfer(own_cells(from, state), to, ideal<dim>);
}

template <int dim>
void check_polynomials(const int n, const int m)
{
  const auto first = test::irregular_mesh<dim>(n, false);
  const auto second = test::irregular_mesh<dim>(m, false);
  for (int degree = 1; degree <= 3; ++degree)
  {
    const FlowFunction<dim> flow = [&](const Position<dim> &x)
    {
      State<dim> u{};
      for (int c = 0; c < dim + 2; ++c)
        u[c] = (c > dim ? 9 : 2) + std::pow(x[0] - 0.3 * c * x[dim - 1] + 0.2 * x[dim / 2], degree);
      u[dim + 1] += 20;
      return ideal<dim>.primitives(u);
    };
    const Space<dim> from(*first, degree);
    const Space<dim> to(*second, degree);
    const auto errors =
        error_norms(to, ideal<dim>, moved(from, project(from, ideal<dim>, flow), to), flow);
    EXPECT_LT(norm(errors.linf), 1e-11)
        << dim << "D, degree " << degree << ", " << n << " to " << m;
  }
}

template <int dim>
void check_random_states(const int n, const int m)
{
  const auto first = test::irregular_mesh<dim>(n, true);
  const auto second = test::irregular_mesh<dim>(m, true);
  for (std::uint64_t seed = 0; seed < 9; ++seed)
  {
    const Space<dim> from(*first, 1 + seed % 3);
    const Space<dim> to(*second, 1 + seed / 3);
    const auto wild = [&](const GlobalIndex point)
    {
      Primitives<dim> w{{std::pow(1e-8, test::noise(point, 3 * seed))}};
      w[dim + 1] = std::pow(1e-8, test::noise(point, 3 * seed + 1));
      w[1] = 200 * (test::noise(point, 3 * seed + 2) - 0.5) * ideal<dim>.sound_speed(w);
      return ideal<dim>.state(w);
    };
    const FieldOf<dim> state = moved(from, test::field_of(from, wild), to);
    for (Index point = 0; point < to.n_points; ++point)
      EXPECT_TRUE(ideal<dim>.is_admissible(to_vector<dim + 2>(state[point]))) << seed;
  }
}

template <int dim>
std::string difference(const std::unique_ptr<DistributedMesh<dim>> &a,
                       const std::unique_ptr<DistributedMesh<dim>> &b)
{
  return domain_difference(own_cells(Space<dim>(*a, 1), {}), own_cells(Space<dim>(*b, 1), {}),
                           a->communicator);
}
} // namespace

TEST(space_transfer, a_polynomial_of_the_degree_is_reproduced)
{
  check_polynomials<1>(7, 30);
  check_polynomials<1>(30, 2);
  check_polynomials<2>(3, 8);
  check_polynomials<2>(11, 2);
  check_polynomials<3>(2, 3);
  check_polynomials<3>(4, 2);
}

TEST(space_transfer, any_admissible_flow_stays_so)
{
  check_random_states<1>(9, 20);
  check_random_states<2>(5, 7);
  check_random_states<2>(9, 3);
  check_random_states<3>(3, 4);
}

TEST(space_transfer, a_hot_spot_is_not_lost_in_a_far_larger_cell)
{
  const auto fine = test::irregular_mesh<2>(60, false);
  const auto coarse = test::irregular_mesh<2>(2, false);
  const Space<2> from(*fine, 2);
  const Space<2> to(*coarse, 2);
  const Field spark = project<2>(
      from, ideal<2>,
      [](const Position<2> &x) {
        return Primitives<2>{{1, 0, 0, norm(x - Position<2>{{0.3, 0.4}}) < 0.015 ? 1e6 : 1}};
      });
  EXPECT_NEAR(totals(to, moved(from, spark, to))[3] / totals(from, spark)[3], 1, 0.01);
}

TEST(space_transfer, curved_cells_keep_the_order)
{
  const FlowFunction<2> flow = [](const Position<2> &x) { return test::smooth_flow<2>(0.1 * x); };
  for (const Symmetry symmetry : {Symmetry::plane, Symmetry::axial})
  {
    const auto error = [&](const int source, const int target)
    {
      const auto first = test::round_ring(1, source, symmetry);
      const auto second = test::round_ring(1, target, symmetry);
      const Space<2> from(*first, 3);
      const Space<2> to(*second, 3);
      return error_norms(to, ideal<2>, moved(from, project(from, ideal<2>, flow), to), flow).l2[0];
    };
    EXPECT_GT(std::log2(error(1, 2) / error(2, 3)), 3.5);
    EXPECT_GT(std::log2(error(2, 1) / error(3, 2)), 3.5);
  }
}

TEST(space_transfer, another_domain_is_found_either_way)
{
  MeshSettings box = test::unit_box<2>(6, false);
  const auto square = make_mesh<2>(box, Communicator());
  box.upper_corner[1] = 1.001;
  const auto taller = make_mesh<2>(box, Communicator());
  EXPECT_NE(difference(square, taller).find(", 1.001)"), std::string::npos);
  EXPECT_NE(difference(taller, square).find(", 1)"), std::string::npos);
  box.upper_corner[1] = 1.01;
  EXPECT_NE(difference(make_mesh<2>(test::unit_box<2>(1, false), Communicator()),
                       make_mesh<2>(box, Communicator())),
            "");
  EXPECT_EQ(difference(square, test::irregular_mesh<2>(5, true)), "");
  EXPECT_NE(difference(test::round_ring(1), test::round_ring(1.3)), "");
  EXPECT_NE(difference(test::round_shell(1), test::irregular_mesh<3>(3, false)), "");
  EXPECT_EQ(difference(test::round_shell(1), test::round_shell(1, 1)), "");
}

TEST(space_transfer, the_invariants_catch_a_ghost_that_is_out_of_step)
{
  const auto mesh = test::irregular_mesh<2>(6, true);
  const Space<2> space(*mesh, 2);
  BoundaryFaces<2> none(space, ideal<2>, {});
  Residuals<2, 2> residuals(space, ideal<2>, {}, none);
  Field state = project<2>(space, ideal<2>, test::smooth_flow<2>);
  residuals.base.update(ideal<2>, state);
  EXPECT_NO_THROW((Invariants<2, 2>::check(residuals, state)));
  if (space.communicator.size() == 1)
    return;
  if (space.communicator.rank() == 1)
    state[space.n_points - 1][0] *= 1 + 1e-15;
  EXPECT_THROW((Invariants<2, 2>::check(residuals, state)), RunFailure);
}
