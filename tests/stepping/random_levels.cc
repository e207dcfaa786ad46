// mpirun: 1 3
#include "flows.h"

#include <rdmood/mood/admissibility.h>

#include <gtest/gtest.h>

using namespace rdmood;

namespace
{
/// Sends each cell to a level drawn anew for every candidate. Like any detector, it must also flag
/// the cells that are not admissible.
template <int dim>
class RandomDetector : public Detector<dim>
{
public:
  RandomDetector(const DistributedMesh<dim> &mesh, const int degree) : space(mesh, degree) {}

  void prepare(const CandidateOf<dim> & /*candidate*/) override { ++round; }

  void check(const CandidateOf<dim> &candidate, const CellLevels<dim> &levels,
             const std::vector<Index> &cells, bool /*are_beside_demoted*/,
             std::vector<Trouble> &troubled) override
  {
    const auto is_inadmissible = [&](const Index point)
    { return inadmissibility<dim>(candidate.primitives()[point]) != Reason::none; };
    for (const Index cell : cells)
      if (static_cast<int>(levels[cell]) >
              static_cast<int>(3 * test::noise(space.mesh.cells[cell].id, round)) ||
          std::any_of(space.points(cell), space.points(cell) + space.lattice.size, is_inadmissible))
        troubled.push_back({cell, Reason::oscillation});
  }

private:
  Space<dim> space;
  int round = 0;
};

std::vector<SchemeSettings> all_schemes()
{
  std::vector<SchemeSettings> schemes;
  for (const int degree : {1, 2, 3})
    for (const Preset preset : {Preset::paper, Preset::tuned})
    {
      SchemeSettings scheme = preset_scheme(preset, degree);
      scheme.cascade.demote_neighbours = false;
      schemes.push_back(scheme);

      // And each stepper with the other choices.
      ResidualSettings &residual = scheme.residual;
      residual.limiter = residual.limiter == Limiter::psi ? Limiter::flux_correction : Limiter::psi;
      residual.rusanov = RusanovForm::equal_shares;
      residual.flux_points = FluxPoints::quadrature;
      residual.theta_2 = 1e-5;
      scheme.cfl /= 4;
      schemes.push_back(scheme);
    }
  return schemes;
}

template <int dim>
using MeshMaker = std::function<std::unique_ptr<DistributedMesh<dim>>()>;

/// Runs each scheme for some steps, and calls check(flow, its first state).
template <int dim, typename Check>
void run_all(const MeshMaker<dim> &make, const FlowFunction<dim> &initial, const Check &check,
             const BoundaryCondition<dim> &condition = {}, const SourceTerms<dim> &sources = {},
             const std::vector<SchemeSettings> &schemes = all_schemes())
{
  for (const SchemeSettings &scheme : schemes)
  {
    SCOPED_TRACE(testing::Message() << "degree " << scheme.degree << ", CFL " << scheme.cfl);
    auto mesh = make();
    auto detector = std::make_unique<RandomDetector<dim>>(*mesh, scheme.degree);
    test::ClosedFlow<dim> flow(std::move(mesh), scheme, std::move(detector), condition, sources);
    flow.start(initial);
    const FieldOf<dim> first = flow.solver.state();
    for (int step = 0; step < 12; ++step)
      for (const double cells : flow.solver.step(1e9).tally.cells.values)
        EXPECT_GT(cells, 0);
    check(flow, first);
  }
}

template <int dim>
void expect_uniform(const MeshMaker<dim> &make, const Primitives<dim> &w,
                    const BoundaryType type = BoundaryType::wall)
{
  const FlowFunction<dim> uniform = [&](const Position<dim> &) { return w; };
  run_all<dim>(
      make, uniform,
      [&](const auto &flow, const FieldOf<dim> &) {
        EXPECT_LT(norm(error_norms(flow.space, flow.gas, flow.solver.state(), uniform).linf),
                  1e-12);
      },
      type == BoundaryType::wall
          ? BoundaryCondition<dim>()
          : BoundaryCondition<dim>{type, [&](const Position<dim> &, double) { return w; }});
}

template <int dim>
void expect_conserved(const MeshMaker<dim> &make, const bool momentum_too)
{
  run_all<dim>(make, test::smooth_flow<dim>,
               [&](const auto &flow, const FieldOf<dim> &first)
               {
                 const State<dim> before = totals(flow.space, first);
                 const State<dim> after = totals(flow.space, flow.solver.state());
                 for (int c = 0; c < dim + 2; c += momentum_too ? 1 : dim + 1)
                   EXPECT_NEAR(after[c] / before[c], 1, 1e-12);
                 EXPECT_GT(error_norms<dim>(flow.space, flow.gas, flow.solver.state(),
                                            test::smooth_flow<dim>)
                               .l1[0],
                           1e-4);
               });
}

/// Uniform heating keeps a gas uniform, and any rates add just their integrals.
template <int dim>
void expect_sources_to_add_up(const MeshMaker<dim> &make)
{
  SourceTerms<dim> sources;
  State<dim> heating{};
  heating[dim + 1] = 0.5;
  sources.rates.value = [&](const Position<dim> &, double) { return heating; };
  Primitives<dim> w{};
  w[0] = 1;
  w[dim + 1] = 1;
  const auto is_uniform = [&](const auto &flow, const FieldOf<dim> &)
  {
    Primitives<dim> heated = w;
    heated[dim + 1] += 0.2 * flow.solver.clock().time;
    const FlowFunction<dim> exact = [&](const Position<dim> &) { return heated; };
    EXPECT_LT(norm(error_norms(flow.space, flow.gas, flow.solver.state(), exact).linf), 1e-12);
  };
  // Deferred correction freezes its parachutes, whose pressure then lags behind the others'.
  std::vector<SchemeSettings> by_stages;
  for (const SchemeSettings &scheme : all_schemes())
    if (scheme.stepping != TimeStepping::deferred_correction)
      by_stages.push_back(scheme);
  run_all<dim>(
      make, [&](const Position<dim> &) { return w; }, is_uniform, {}, sources, by_stages);

  sources.rates.value = [](const Position<dim> &x, double) { return State<dim>{{2 + x[0]}}; };
  const auto has_gained = [&](const auto &flow, const FieldOf<dim> &first)
  {
    const FlowFunction<dim> rate = [&](const Position<dim> &x)
    { return w + Primitives<dim>{{1 + x[0]}}; };
    const double gain = totals(flow.space, project(flow.space, flow.gas, rate))[0];
    EXPECT_NEAR(totals(flow.space, flow.solver.state())[0],
                totals(flow.space, first)[0] + gain * flow.solver.clock().time, 1e-9 * gain);
  };
  run_all<dim>(make, test::smooth_flow<dim>, has_gained, {}, sources);
}

const MeshMaker<1> ring = [] { return test::irregular_mesh<1>(41, true); };
const MeshMaker<1> tube = [] { return test::irregular_mesh<1>(41, false); };
const MeshMaker<2> torus = [] { return test::irregular_mesh<2>(7, true); };
const MeshMaker<3> periodic_cube = [] { return test::irregular_mesh<3>(3, true); };
const MeshMaker<3> pyramid = [] { return test::closed_tetrahedron(); };
const MeshMaker<2> wide_ring = [] { return test::round_ring(1); };
const MeshMaker<2> narrow_ring = [] { return test::round_ring(0.03); };
const MeshMaker<3> warped = [] { return test::warped_cube(3); };
const MeshMaker<1> disc = [] { return test::revolved_mesh<1>(41, Symmetry::axial); };
const MeshMaker<1> ball = [] { return test::revolved_mesh<1>(41, Symmetry::spherical); };
const MeshMaker<2> can = [] { return test::revolved_mesh<2>(7, Symmetry::axial); };
const MeshMaker<2> wide_shell = [] { return test::round_ring(1, 0, Symmetry::axial); };
const MeshMaker<2> narrow_shell = [] { return test::round_ring(0.03, 0, Symmetry::axial); };
} // namespace

TEST(stepping_random_levels, a_uniform_flow_stays_uniform)
{
  expect_uniform<1>(ring, {{1.2, -0.7, 0.9}});
  expect_uniform<2>(torus, {{1.2, -0.7, 0.4, 0.9}});
  expect_uniform<2>(test::closed_triangle, {{1.2, 0, 0, 0.9}});
  expect_uniform<3>(periodic_cube, {{1.2, -0.7, 0.4, 0.2, 0.9}});
  expect_uniform<3>(pyramid, {{1.2, 0, 0, 0, 0.9}});
}

TEST(stepping_random_levels, a_periodic_mesh_conserves)
{
  expect_conserved<1>(ring, true);
  expect_conserved<2>(torus, true);
  expect_conserved<3>(periodic_cube, true);
}

TEST(stepping_random_levels, walls_keep_mass_and_energy)
{
  expect_conserved<1>(tube, false);
  expect_conserved<2>(test::closed_triangle, false);
  expect_conserved<3>(pyramid, false);
}

TEST(stepping_random_levels, curved_cells_keep_a_uniform_flow)
{
  for (const MeshMaker<2> &make : {wide_ring, narrow_ring})
  {
    expect_uniform<2>(make, {{1.2, -0.7, 0.4, 0.9}}, BoundaryType::inflow);
    expect_uniform<2>(make, {{1.2, 0, 0, 0.9}});
  }
  expect_uniform<3>(warped, {{1.2, -0.7, 0.4, 0.2, 0.9}}, BoundaryType::inflow);
  expect_uniform<3>(warped, {{1.2, 0, 0, 0, 0.9}});
}

TEST(stepping_random_levels, curved_walls_keep_mass_and_energy)
{
  expect_conserved<2>(wide_ring, false);
  expect_conserved<2>(narrow_ring, false);
  expect_conserved<3>(warped, false);
}

TEST(stepping_random_levels, a_symmetry_keeps_rest_and_a_flow_along_the_axis)
{
  for (const MeshMaker<1> &make : {disc, ball})
    expect_uniform<1>(make, {{1.2, 0, 0.9}});
  for (const MeshMaker<2> &make : {can, wide_shell, narrow_shell})
  {
    expect_uniform<2>(make, {{1.2, -0.7, 0, 0.9}}, BoundaryType::inflow);
    expect_uniform<2>(make, {{1.2, 0, 0, 0.9}});
  }
}

TEST(stepping_random_levels, revolved_vessels_keep_mass_and_energy)
{
  for (const MeshMaker<1> &make : {disc, ball})
    expect_conserved<1>(make, false);
  for (const MeshMaker<2> &make : {can, wide_shell, narrow_shell})
    expect_conserved<2>(make, false);
}

TEST(stepping_random_levels, sources_add_up)
{
  expect_sources_to_add_up<1>(ball);
  expect_sources_to_add_up<2>(can);
  expect_sources_to_add_up<2>(wide_shell);
  expect_sources_to_add_up<3>(pyramid);
}
