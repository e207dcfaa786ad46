#include "flows.h"

#include <gtest/gtest.h>

using namespace rdmood;

namespace
{
/// The CFL number up to which doc/method.md proves a convex step admissible: each control value
/// must keep a weight of its own after its partners' and the walls' shares.
double proven_cfl(const int dim, const int degree, const RusanovForm form)
{
  const Lattice lattice(dim, degree);
  const int on_face = n_control_points(dim - 1, degree);
  double longest = form == RusanovForm::equal_shares
                       ? (dim == 3 && degree > 1 ? 2. : 1.) * dim / (on_face * lattice.size)
                       : 0;
  for (int i = 0; i < lattice.size && form == RusanovForm::whole_cell; ++i)
    for (int j = 0; j < lattice.size; ++j)
    {
      double length = 0;
      for (int v = 1; v <= dim; ++v)
        length += std::abs((bernstein::mass(dim, degree, degree - 1) *
                            bernstein::derivative(dim, degree, v))(i, j));
      longest = std::max(longest, length);
    }

  double worst = 0;
  for (int i = 0; i < lattice.size; ++i)
  {
    double rate = 2 * (lattice.size - 1) * longest;
    for (int a = 0; a <= dim; ++a)
    {
      rate += lattice[i][a] == 0 ? 2. * dim / on_face : 0;
      for (int b = 0; b <= dim && form == RusanovForm::sub_cell; ++b)
        if (b != a && lattice[i][a] > 0)
          rate += 2. * std::max(lattice[i][a], lattice[i][b] + 1) / lattice.size;
    }
    worst = std::max(worst, rate);
  }
  return degree / (lattice.size * worst);
}

template <int dim>
void check_random_states(const int degree, const Level level, const RusanovForm form,
                         std::unique_ptr<DistributedMesh<dim>> mesh =
                             test::irregular_mesh<dim>(dim == 1 ? 20 : 8 - 2 * dim, false))
{
  // With every cell on a convex level, deferred correction is one Euler step.
  SchemeSettings scheme = preset_scheme(Preset::paper, degree);
  scheme.cascade.levels = {level};
  scheme.residual.limiter = Limiter::flux_correction;
  scheme.residual.rusanov = form;
  // A point on an axis has up to three times less weight than its partner, and the widening too.
  scheme.cfl = proven_cfl(dim, degree, form) / (mesh->is_revolved() ? 4 : 1);
  test::ClosedFlow<dim> flow(std::move(mesh), scheme);

  for (std::uint64_t seed = 0; seed < 200; ++seed)
  {
    const auto random_state = [&](const GlobalIndex point)
    {
      const auto draw = [&](const int slot) { return test::noise(point, 8 * seed + slot); };
      // Half the seeds take the extremes only, and some keep the wave speed even.
      const auto size = [&](const int slot)
      { return std::pow(1e-6, seed % 2 ? std::round(draw(slot)) : draw(slot)); };
      Primitives<dim> w{};
      w[0] = size(0);
      w[dim + 1] = size(seed % 3 == 0 ? 0 : 1);
      for (int d = 1; d <= dim; ++d)
        w[d] = (seed % 5) * (seed % 5) * (2 * draw(1 + d) - 1);
      return flow.gas.state(w);
    };
    flow.solver.set_state(test::field_of(flow.space, random_state), {0, 0, 1});
    const double bound = flow.solver.stable_step();
    ASSERT_EQ(flow.solver.step(1e9).dt, bound) << "seed " << seed;
    for (Index point = 0; point < flow.space.n_points; ++point)
      ASSERT_TRUE(flow.gas.is_admissible(to_vector<dim + 2>(flow.solver.state()[point])));
  }
}
} // namespace

TEST(stepping_positivity, the_parachute_survives_jumps_of_a_million)
{
  for (const int degree : {1, 2, 3})
    for (const auto form :
         {RusanovForm::whole_cell, RusanovForm::equal_shares, RusanovForm::sub_cell})
    {
      check_random_states<1>(degree, Level::rusanov, form);
      check_random_states<2>(degree, Level::rusanov, form);
      check_random_states<3>(degree, Level::rusanov, form);
    }
}

TEST(stepping_positivity, so_does_flux_correction)
{
  for (const int degree : {1, 2, 3})
  {
    check_random_states<1>(degree, Level::limited, RusanovForm::sub_cell);
    check_random_states<2>(degree, Level::limited, RusanovForm::sub_cell);
    check_random_states<3>(degree, Level::limited, RusanovForm::sub_cell);
  }
}

TEST(stepping_positivity, curved_cells_keep_the_bound)
{
  for (const int degree : {1, 2, 3})
    for (const Level level : {Level::rusanov, Level::limited})
    {
      for (const double width : {1., 0.03})
        check_random_states<2>(degree, level, RusanovForm::sub_cell, test::round_ring(width));
      check_random_states<3>(degree, level, RusanovForm::sub_cell, test::warped_cube(2));
    }
}

TEST(stepping_positivity, a_symmetry_keeps_a_quarter_of_the_bound)
{
  for (const int degree : {1, 2, 3})
    for (const auto &[level, form] : {std::pair{Level::limited, RusanovForm::sub_cell},
                                      {Level::rusanov, RusanovForm::sub_cell},
                                      {Level::rusanov, RusanovForm::whole_cell},
                                      {Level::rusanov, RusanovForm::equal_shares}})
    {
      check_random_states<1>(degree, level, form, test::revolved_mesh<1>(20, Symmetry::spherical));
      check_random_states<2>(degree, level, form, test::revolved_mesh<2>(4, Symmetry::axial));
      check_random_states<2>(degree, level, form, test::round_ring(1, 0, Symmetry::axial));
    }
}

TEST(stepping_positivity, a_step_that_is_too_long_is_retried)
{
  SchemeSettings scheme = preset_scheme(Preset::tuned, 2);
  scheme.cfl = 60;
  test::ClosedFlow<1> flow(test::irregular_mesh<1>(30, false), scheme);
  flow.start([](const Position<1> &x) { return Primitives<1>{{1, 0, x[0] < 0.5 ? 1e3 : 1e-2}}; });
  const State<1> before = totals(flow.space, flow.solver.state());
  EXPECT_GT(flow.solver.step(1).rejections, 0);
  EXPECT_GT(flow.solver.extremes().min_pressure, 0);
  EXPECT_NEAR(totals(flow.space, flow.solver.state())[2] / before[2], 1, 1e-13);
}
