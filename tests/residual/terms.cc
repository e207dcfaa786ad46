#include "flows.h"
#include "friction.h"

#include <rdmood/base/errors.h>
#include <rdmood/output/boundary_loads.h>
#include <rdmood/residual/detail/invariants.h>
#include <rdmood/steady/steady_solver.h>

#include <gtest/gtest.h>

using namespace rdmood;

namespace
{
const Gas<2> diatomic{1.4};
constexpr double usual_k = 0.3;
using Exact = std::function<Primitives<2>(const Position<2> &, double)>;

SourceTerms<2> with_friction(const double strength = usual_k)
{
  SourceTerms<2> terms;
  terms.others.emplace_back(make_term<test::Friction<2>>(strength));
  return terms;
}

/// A hill of density drifts ever more slowly.
Exact decay(const double strength)
{
  return [=](const Position<2> &x, const double t)
  {
    const double way = strength > 0 ? (1 - std::exp(-strength * t)) / strength : t;
    return Primitives<2>{
        {2 + 0.5 * std::sin(x[0] - way) * std::cos(x[1]), std::exp(-strength * t), 0, 1}};
  };
}

/// Friction slows a supersonic flow without heating it: its momentum flux falls by k rho u.
Primitives<2> slowed(const Position<2> &x, double /*t*/)
{
  const auto pressure = [](const double u) { return std::pow(4 / u, 1.4); };
  double u = 4;
  for (int round = 0; round < 100; ++round)
    u = 4 + 0.25 - usual_k * x[0] - pressure(u) / 4;
  return {{4 / u, u, 0, pressure(u)}};
}

double error_of(const Space<2> &space, const Field &state, const Exact &exact, const double time)
{
  const auto norms =
      error_norms<2>(space, diatomic, state, [&](const auto &x) { return exact(x, time); });
  return std::accumulate(norms.l1.entries.begin(), norms.l1.entries.end(), 0.);
}

double marched_error(std::unique_ptr<DistributedMesh<2>> mesh, const SchemeSettings &scheme,
                     const SourceTerms<2> &terms, const Exact &exact, const double end = 0.2)
{
  test::ClosedFlow<2> flow(std::move(mesh), scheme, nullptr, {BoundaryType::inflow, exact, true},
                           terms);
  flow.start([&](const Position<2> &x) { return exact(x, 0); });
  while (flow.solver.clock().time < end)
    flow.solver.step(end);
  return error_of(flow.space, flow.solver.state(), exact, end);
}

double steady_error(const std::unique_ptr<DistributedMesh<2>> &mesh, const int degree)
{
  const Space<2> space(*mesh, degree);
  const Field start = project<2>(space, diatomic, [](const auto &) { return slowed({}, 0); });
  SteadySolver<2> solver(
      *mesh, space, diatomic, preset_scheme(Preset::tuned, degree),
      std::vector<BoundaryCondition<2>>(mesh->patches.size(), {BoundaryType::inflow, slowed}),
      start, with_friction());
  for (int iteration = 0; iteration < 60 && !solver.has_converged(1e-11); ++iteration)
    solver.iterate();
  EXPECT_TRUE(solver.has_converged(1e-11));
  return error_of(space, solver.state(), slowed, 0);
}

/// The flux -kappa grad U in straight, plane cells: a term with gradients and a boundary flux.
class Diffusion : public ResidualTerm<2>
{
public:
  Diffusion(const Space<2> &space, const Gas<2> &, const BoundaryFaces<2> &boundary,
            const double kappa, const double leak)
      : space(space), boundary(boundary), kappa(kappa), leak(leak),
        rule(flux_rule<2>(space.lattice.degree))
  {
  }

  void add_high_order(const Cells &cells, const Field &state, const double factor, Field &residual,
                      Field *predictor) const override
  {
    for (const Index cell : cells)
    {
      const Index *points = space.points(cell);
      const double measure = space.mesh.map(cell).chord.measure;
      for (const QuadraturePoint &at : rule)
        for (const Vector<2> &axis : {Vector<2>{{1, 0}}, Vector<2>{{0, 1}}})
        {
          const auto basis = along(cell, at.coordinates, axis);
          const auto [slope, curvature] = derivatives(cell, basis, state);
          for (int i = 0; i < space.lattice.size; ++i)
          {
            residual[points[i]] += factor * kappa * measure * at.weight * basis[i].first * slope;
            if (predictor != nullptr)
              (*predictor)[points[i]] -=
                  kappa * measure / space.lattice.size * at.projection[i] * curvature;
          }
        }
      residual[points[0]][0] += leak;
    }
    add_faces(cells, state, factor, residual);
  }

  void add_convex(const Cells &cells, const Field &state, const double factor,
                  Field &residual) const override
  {
    add_high_order(cells, state, factor, residual, nullptr);
  }

  State<2> boundary_flux(const Face &face, const int point, const Field &state) const override
  {
    const auto at =
        bernstein::lagrange_point(space.lattice, space.lattice.row_point(face.number, 0, point));
    return to_vector<4>(-kappa *
                        derivatives(face.cell, along(face.cell, at, face.normal), state)[0]);
  }

  double fastest_rate(const Field &) const override
  {
    return 30 * kappa / std::pow(*std::min_element(space.spacing.begin(), space.spacing.end()), 2);
  }

private:
  using Basis = std::array<Jet, max_control_points>;

  Basis along(const Index cell, const bernstein::Barycentric &at, const Vector<2> &direction) const
  {
    Basis basis;
    for (int i = 0; i < space.lattice.size; ++i)
      basis[i] = bernstein::value(space.lattice[i], space.mesh.map(cell).line(at, direction));
    return basis;
  }

  std::array<Record, 2> derivatives(const Index cell, const Basis &basis, const Field &state) const
  {
    std::array<Record, 2> sums{};
    for (int i = 0; i < space.lattice.size; ++i)
    {
      sums[0] += basis[i].first * state[space.points(cell)[i]];
      sums[1] += basis[i].second * state[space.points(cell)[i]];
    }
    return sums;
  }

  void add_faces(const Cells &cells, const Field &state, const double factor, Field &residual) const
  {
    const int degree = space.lattice.degree;
    const Table integrate =
        bernstein::mass(1, degree, degree) * inverse(bernstein::to_lagrange(1, degree, degree));
    std::vector<Index> numbers;
    boundary.find(cells, numbers);
    for (const Index number : numbers)
      for (int j = 0; j <= degree; ++j)
      {
        const Face &face = boundary.faces[number];
        const Record flux = to_record(boundary_flux(face, j, state));
        for (int i = 0; i <= degree; ++i)
          residual[face.points[i]] += factor * face.measure * integrate(i, j) * flux;
      }
  }

  const Space<2> &space;
  const BoundaryFaces<2> &boundary;
  double kappa;
  double leak;
  std::vector<QuadraturePoint> rule;
};

SourceTerms<2> with_diffusion(const double kappa, const double leak = 0)
{
  SourceTerms<2> terms;
  terms.others.emplace_back(make_term<Diffusion>(kappa, leak));
  return terms;
}
} // namespace

TEST(residual_terms, friction_decays_exactly_with_both_steppers)
{
  for (const Symmetry symmetry : {Symmetry::plane, Symmetry::axial})
    for (const Preset preset : {Preset::tuned, Preset::paper})
      for (int degree = 1; degree <= 3; ++degree)
      {
        SchemeSettings scheme = preset_scheme(preset, degree);
        scheme.cascade.levels = {Level::galerkin};
        const auto order = [&](const double strength)
        {
          const auto error = [&](const int refinements)
          {
            return marched_error(test::round_ring(1, refinements, symmetry), scheme,
                                 strength > 0 ? with_friction(strength) : SourceTerms<2>(),
                                 decay(strength));
          };
          return std::log2(error(1) / error(2));
        };
        // Deferred correction falls short of the design order by itself. The term must cost no
        // more.
        const double wanted = preset == Preset::tuned ? degree + 0.8 : order(0) - 0.1;
        const double found = order(usual_k);
        std::printf("B%d: order %.2f, of %.2f wanted\n", degree, found, wanted);
        EXPECT_GT(found, std::max(wanted, 1.)) << degree;
      }
}

TEST(residual_terms, friction_acts_alike_on_every_level)
{
  const Exact uniform = [](const Position<2> &, const double t) {
    return Primitives<2>{{2, std::exp(-usual_k * t), 0, 1}};
  };
  for (const Preset preset : {Preset::tuned, Preset::paper})
    for (const Level level : {Level::limited, Level::rusanov})
    {
      SchemeSettings scheme = preset_scheme(preset, 2);
      scheme.cascade.levels = {level};
      scheme.cfl = 0.8 * default_cfl(scheme, 2);
      // Without the term the error would be k t = 0.06; an Euler step's is k dt / 2 times that.
      EXPECT_LT(
          marched_error(test::round_ring(1, 1, Symmetry::axial), scheme, with_friction(), uniform),
          3e-4);
    }
}

TEST(residual_terms, a_stiff_friction_shortens_the_step)
{
  test::ClosedFlow<2> flow(test::irregular_mesh<2>(4, true), preset_scheme(Preset::tuned, 2),
                           nullptr, {}, with_friction(1e6));
  flow.start([](const Position<2> &) { return Primitives<2>{{1, 1, 0, 1}}; });
  while (flow.solver.clock().time < 1e-5)
    EXPECT_EQ(flow.solver.step(1e-5).rejections, 0);
  EXPECT_NEAR(totals(flow.space, flow.solver.state())[1], 0, 1e-3);
}

TEST(residual_terms, friction_has_its_exact_steady_state)
{
  for (const Symmetry symmetry : {Symmetry::plane, Symmetry::axial})
    for (int degree = 1; degree <= 3; ++degree)
    {
      const double order = std::log2(steady_error(test::round_ring(1, 1, symmetry), degree) /
                                     steady_error(test::round_ring(1, 2, symmetry), degree));
      std::printf("B%d: order %.2f\n", degree, order);
      EXPECT_GT(order, degree + 0.5) << degree;
    }
}

TEST(residual_terms, a_term_may_have_gradients)
{
  constexpr double kappa = 0.01;
  const Exact fading = [](const Position<2> &x, const double t)
  {
    return Primitives<2>{
        {2 + std::exp(-4 * M_PI * M_PI * kappa * t) * std::sin(2 * M_PI * (x[0] - t)), 1, 0, 1}};
  };
  SchemeSettings scheme = preset_scheme(Preset::tuned, 3);
  scheme.cascade.levels = {Level::galerkin};
  const auto error = [&](const int n)
  {
    return marched_error(test::irregular_mesh<2>(n, true), scheme, with_diffusion(kappa), fading,
                         0.02);
  };
  EXPECT_GT(std::log2(error(4) / error(8)), 3.5);
}

TEST(residual_terms, a_terms_boundary_flux_is_in_the_loads)
{
  test::ClosedFlow<2> flow(test::irregular_mesh<2>(3, false), preset_scheme(Preset::tuned, 2),
                           nullptr, {}, with_diffusion(0.5));
  flow.start([](const Position<2> &x) { return Primitives<2>{{1, 3 * x[1], 0, 1}}; });
  const FlowView<2> view = flow.solver.view();
  const BoundaryLoads<2> loads(view.space, view.gas, view.boundary, &view.terms);
  std::vector<double> sums(loads.n_values * loads.names.size());
  loads.add(view.state, sums.data());
  ASSERT_EQ(loads.names[0], "bottom");
  EXPECT_NEAR(sums[3], 0.5 * 3, 1e-12);
  EXPECT_NEAR(sums[4], -1, 1e-12);
}

TEST(residual_terms, the_invariants_catch_a_leak_and_a_bad_state)
{
  const auto mesh = test::irregular_mesh<2>(3, false);
  const Space<2> space(*mesh, 2);
  BoundaryFaces<2> walls(space, diatomic, std::vector<BoundaryCondition<2>>(4));
  Field state = project<2>(space, diatomic, test::smooth_flow<2>);
  const auto check = [&](const double leak)
  {
    Residuals<2, 2> residuals(space, diatomic, {0.01}, walls, nullptr,
                              with_diffusion(0.5, leak).others);
    residuals.base.update(diatomic, state);
    Invariants<2, 2>::check(residuals, state);
  };
  EXPECT_NO_THROW(check(0));
  EXPECT_THROW(check(1e-8), RunFailure);
  state[5][3] = -1;
  EXPECT_THROW(check(0), RunFailure);
}
