// Release 755742e: residual, mood, stepping and steady. Only add to it.

#include "released_headers_755742e.h"

namespace released
{
namespace
{
template <int dim, int degree>
struct Parts : Case<dim>
{
  explicit Parts(const Assignments &assignments)
      : Case<dim>(assignments + Assignments{text("Scheme/Degree=", degree)})
  {
    residuals.set_base(this->state);
  }

  /// Sums kernel(batch number, cells, their state, result) over the mesh.
  template <typename Kernel>
  FieldOf<dim> assemble(const Kernel &kernel) const
  {
    FieldOf<dim> sum = zero;
    const Batches<dim, degree> &batches = residuals.batches;
    for (Index batch = 0; batch < batches.cells.size(); ++batch)
    {
      typename Residuals<dim, degree>::Values own;
      typename Residuals<dim, degree>::Values result{};
      batches.read(batches.cells[batch], this->state, own);
      kernel(batch, batches.cells[batch], own, result);
      batches.add(batches.cells[batch], batches.filled_lanes[batch], result, sum);
    }
    return sum;
  }

  FieldOf<dim> galerkin() const
  {
    return assemble(
        [&](const Index batch, const auto &cells, const auto &own, auto &result)
        {
          CellFlux<dim, degree> flux;
          residuals.galerkin(cells, residuals.batches.faces[batch], own, this->state, flux, result);
        });
  }

  /// The residual of a uniform rate.
  FieldOf<dim> lumped(const State<dim> &rate) const
  {
    FieldOf<dim> field = zero;
    for (Index point = 0; point < this->space.n_points; ++point)
      field[point] = this->space.own_measure[point] * to_record(rate);
    return field;
  }

  State<dim> total(const FieldOf<dim> &field) const
  {
    return to_vector<dim + 2>(
        std::accumulate(field.begin(), field.begin() + this->space.n_points, RecordOf<dim>{}));
  }

  const FieldOf<dim> zero = this->space.make_field();
  const SchemeSettings &scheme = this->settings.scheme;
  BoundaryFaces<dim> faces{this->space, this->gas, this->problem.conditions};
  Residuals<dim, degree> residuals{this->space, this->gas, scheme.residual, faces};
  MoodDetector<dim, degree> detector{this->space, faces, scheme.detector, scheme.residual};
  Cascade<dim> cascade{*this->problem.mesh, this->space, scheme.cascade, detector};
  const std::vector<Index> &all = cascade.own_cells();
};

template <int dim, int degree>
void expect_drift(const Assignments &assignments, const State<dim> &rate, const double volume)
{
  Parts<dim, degree> parts(assignments);
  FieldOf<dim> sum = parts.galerkin();
  parts.residuals.add_boundary(parts.all, parts.state, 1, sum);
  parts.space.hold_axis(sum);
  EXPECT_LT(gap(parts.space, sum, parts.lumped(rate)), 1e-10);
  for (const Level level : {Level::psi, Level::rusanov})
  {
    sum = parts.zero;
    parts.residuals.add_convex(parts.all, level, parts.state, 2, sum);
    EXPECT_NEAR(parts.total(sum)[0], 2 * volume, 1e-10);
  }
}

/// A user's candidate, which is what it is on every level.
struct Fixed : CandidateOf<2>
{
  explicit Fixed(const Field &values) : values(values) {}
  void assemble() override {}
  void reassemble(const Demotions &demotions, IndexSet &changed) override
  {
    for (const std::vector<Index> &cells : demotions.values)
      for (const Index cell : cells)
        changed.insert(cell);
  }
  bool changes_locally() const override { return false; }
  const Field &state() const override { return values; }
  const Field &primitives() const override { return values; }
  const Field &old_primitives() const override { return values; }
  Field values;
};

struct Resting : StepperOf<3>
{
  bool try_step(FieldOf<3> &, double, double) override { return true; }
  int stages() const override { return 7; }
};

template <int size>
Vector<size> first_lane(const Vector<size, Pack> &packs)
{
  Vector<size> values;
  for (int c = 0; c < size; ++c)
    values[c] = packs[c][0];
  return values;
}
} // namespace

TEST(residual, levels_in_a_plane_round_an_axis_and_in_space)
{
  expect_drift<2, 3>(square, drift_rate, 1);
  expect_drift<2, 2>(square + Assignments{"Mesh/Symmetry=axial"}, drift_rate, M_PI);
  expect_drift<3, 2>(cube, {{1, 1, 0, 0, 0.5}}, 1);
  EXPECT_STREQ(scheme_name(Level::psi, Limiter::psi), level_names[1]);
  EXPECT_EQ(static_cast<int>(Level::psi), 1);
}

TEST(residual, members_and_cell_schemes)
{
  Parts<2, 2> parts(square);
  Residuals<2, 2> &r = parts.residuals;
  EXPECT_TRUE(&r.space == &parts.space && &r.boundary_faces == &parts.faces && r.sources->empty());
  EXPECT_TRUE(r.gas.gamma == 1.4 && r.settings.is_convex(Level::psi));
  EXPECT_EQ(r.faces_of(parts.all).size(), 14U);
  const Field &state = parts.state;
  const CellSchemes<2, 2> schemes(r.batches, r.gas, r.settings);
  CellFlux<2, 2> flux;
  const auto expect_sum = [&](const Field &expected, const auto &kernel)
  { EXPECT_LT(gap(parts.space, parts.assemble(kernel), expected), 1e-11); };
  expect_sum(parts.lumped(drift_rate),
             [&](const Index batch, const auto &cells, const auto &own, auto &result)
             {
               r.set_flux(cells, own, flux);
               r.schemes->predict(batch, flux, result);
               r.jump.add(cells, r.batches.faces[batch], own, state, r.base, result);
             });

  Field convex = parts.zero;
  r.add_convex(parts.all, Level::rusanov, state, 1, convex);
  r.boundary.add_convex(parts.faces.all, state, -1, convex);
  expect_sum(convex, [&](Index, const auto &cells, const auto &own, auto &result)
             { r.rusanov.parachute(cells, own, r.base, result); });
  expect_sum(convex, [&](Index, const auto &cells, const auto &own, auto &result)
             { schemes.parachute(cells, own, r.base, result); });
  expect_sum(convex,
             [&](Index, const auto &cells, const auto &own, auto &result)
             {
               schemes.set_convex_flux(cells, own, flux);
               schemes.rusanov(cells, own, flux, r.base, result);
               schemes.add_inflow(cells, flux, result);
             });
  const Field corrected = parts.assemble(
      [&](const Index batch, const auto &cells, const auto &own, auto &result)
      { schemes.flux_correction(cells, r.batches.faces[batch], own, state, r.base, result); });
  expect_sum(corrected,
             [&](const Index batch, const auto &cells, const auto &own, auto &result)
             {
               schemes.set_convex_flux(cells, own, flux);
               schemes.add_inflow(cells, flux, result);
               FluxCorrection<2, 2>::add_pairs(r.gas, cells, r.batches.faces[batch], own, state,
                                               r.base, flux, schemes.point_weights(cells), result);
             });

  Field high = parts.galerkin();
  r.boundary.add_high_order(parts.faces.all, state, 1, high);
  expect_sum(high,
             [&](Index, const auto &cells, const auto &own, auto &result)
             {
               schemes.set_flux(cells, own, flux);
               schemes.galerkin(cells, flux, result);
             });
  r.set_time(0.5);
  const BoundaryFaces<2>::Face &face = parts.faces.faces[0];
  EXPECT_NEAR(face.given[0][0], 1.5 + parts.space.position(face.cell, (face.number + 1) % 3)[0],
              1e-12);
  EXPECT_TRUE(!face.is_curved && !face.is_on_axis && is_near(face.normals[0], face.normal));
  EXPECT_NEAR(face.true_measure, face.stretches[0] * face.measure * face.weight.mean({}), 1e-14);
}

TEST(residual, pressure_boundaries)
{
  const Case<1> pipe(heated);
  BoundaryCondition<1> outlet;
  outlet.type = BoundaryType::outflow;
  outlet.outside = [](const Position<1> &, double) { return Primitives<1>{{1, 0, 2}}; };
  outlet.backflow = [](const Position<1> &) { return Primitives<1>{{1, 0, 5}}; };
  outlet.origin = "here";
  const BoundaryFaces<1> faces(pipe.space, pipe.gas, {outlet, outlet});
  EXPECT_EQ(faces.faces.at(0).entropy, 5);
  const State<1> rest = pipe.gas.state(Primitives<1>{{1, 0, 1}});
  const Primitives<1> drawn =
      pipe.gas.primitives(faces.outside(faces.faces[0], 0, rest, pipe.state));
  EXPECT_NEAR(pipe.gas.entropy(drawn[0], drawn[2]), 5, 1e-9);
}

TEST(residual, mass_defects_agree)
{
  Parts<2, 1> parts(square + Assignments{"Mesh/Symmetry=axial", "Initial state/Density=2 + x * y"});
  const Residuals<2, 1> &r = parts.residuals;
  const RevolvedSchemes<2, 1> schemes(r.batches, r.gas, r.settings);
  const Field expected = parts.assemble([&](Index, const auto &cells, const auto &own, auto &result)
                                        { schemes.mass_defect(cells, own, result); });
  EXPECT_GT(gap(parts.space, expected, parts.zero), 1e-3);
  const auto weighted = [&](Index, const auto &cells, const auto &own, auto &result)
  {
    const WeightedMass<2, 1> mass({1, cells.girths}, cells.measure);
    result = mass.defect(own);
  };
  EXPECT_LT(gap(parts.space, parts.assemble(weighted), expected), 1e-12);

  Field by_cell = parts.zero;
  Field swept = parts.zero;
  for (Index batch = 0; batch < r.batches.cells.size(); ++batch)
  {
    const CellBatch<2, 1> &cells = r.batches.cells[batch];
    schemes.add_mass_defect(batch, r.batches.filled_lanes[batch], parts.state, by_cell);
    sweep_records(cells, r.batches.filled_lanes[batch], parts.state, swept,
                  [&](const auto &values, const auto &spread)
                  {
                    const auto at = [&](int v) { return spread(cells.measure * cells.girths[v]); };
                    return FactoredMass<2, 1>::defect(values, {at(0), at(1), at(2)});
                  });
  }
  const VertexOperators<2> vertices(r.batches, r.settings);
  Field by_vertex = parts.zero;
  vertices.add_mass_defect(parts.state, by_vertex);
  for (const Field *field : {&by_cell, &swept, &by_vertex})
    EXPECT_LT(gap(parts.space, *field, expected), 1e-12);

  Field residual = parts.zero;
  Field predictor = parts.zero;
  vertices.add_residual(parts.state, r.base, residual, &predictor);
  EXPECT_LT(gap(parts.space, residual, parts.galerkin()), 1e-11);
  EXPECT_NEAR(parts.total(predictor)[0], 2 * M_PI / 3, 0.05);
}

TEST(residual, curved_cells_and_jumps)
{
  Parts<2, 2> parts(drift + Assignments{"Mesh/File=" + ring_script()});
  const Field &state = parts.state;
  const FlowValues<2> &base = parts.residuals.base;
  const CurvedCells<2, 2> curved(parts.space, parts.gas);
  const CurvedJumps<2, 2> jumps(parts.space, parts.scheme.residual);
  std::array<Field, 3> sums{parts.zero, parts.zero, parts.zero};
  Field predictor = parts.zero;
  curved.add_flux(state, sums[0], &predictor);
  curved.add_mass_defect(state, sums[1]);
  jumps.add(state, base, sums[2]);
  EXPECT_GT(gap(parts.space, predictor, parts.zero), 1e-6);
  for (const Field &sum : sums)
  {
    EXPECT_GT(gap(parts.space, sum, parts.zero), 1e-8);
    EXPECT_TRUE(is_near(parts.total(sum), {}));
  }
  parts.residuals.curved.add_flux(parts.all, state, -1, sums[0]);
  parts.residuals.curved.add_mass_defect(parts.all, state, -1, sums[1]);
  parts.residuals.curved_jumps.add(parts.all, state, base, -1, sums[2]);
  for (const Field &sum : sums)
    EXPECT_LT(gap(parts.space, sum, parts.zero), 1e-12);

  Field whole = parts.galerkin();
  parts.residuals.add_boundary(parts.all, state, 1, whole);
  EXPECT_TRUE(is_near(parts.total(whole), ring_area * drift_rate, 2e-3));

  CellTable<int> table;
  table.add(1) = 10;
  table.add(4) = 200;
  int sum = 0;
  table.for_each([&](const int item) { sum += item; });
  table.for_each({0, 1, 9}, [&](const int item) { sum += item; });
  EXPECT_EQ(sum, 220);
}

TEST(residual, sources)
{
  Parts<2, 2> parts(square + Assignments{"Initial state/Density=2", "Initial state/Velocity=0; 1",
                                         "Sources/Gravity=0; -2", "Sources/Mass=t"});
  const SourceTerms<2> terms = make_sources<2>(parts.settings);
  EXPECT_TRUE(!terms.empty() && terms.gravity.is_constant && terms.rates.depends_on_time);
  const auto sources = std::make_shared<Sources<2>>(parts.space, terms);
  Residuals<2, 2> residuals(parts.space, parts.gas, parts.scheme.residual, parts.faces, sources);
  EXPECT_TRUE(!sources->empty() && sources->depend_on_time());
  const Sources<2>::Strongest strongest = sources->strongest(parts.state);
  EXPECT_TRUE(strongest.kind == SourceTerms<2>::of_gravity && !strongest.drains);
  EXPECT_TRUE(strongest.rate > 0 && strongest.cell < 24 && strongest.point < 6);
  EXPECT_NE(sources->describe(strongest).find(terms.names[strongest.kind]), std::string::npos);

  sources->set_time(3);
  const State<2> gain{{3, 0, -4, -4}};
  std::array<Field, 4> sums{parts.zero, parts.zero, parts.zero, parts.zero};
  sources->add(parts.state, sums[0], &sums[1]);
  sources->add(parts.all, parts.state, 1, sums[2]);
  sources->add_convex(parts.all, parts.state, 1, sums[3]);
  for (const Field &sum : sums)
    EXPECT_LT(gap(parts.space, sum, parts.lumped(-1. * gain)), 1e-11);
  const Sources<2>::CellValues projected = sources->projected(5, parts.state);
  EXPECT_TRUE(is_near(to_vector<4>(projected[4]), gain));
  Local<2, 2> rate{};
  residuals.prepare_for_psi({}, residuals.batches.cells[0], parts.state, 0.5, rate);
  EXPECT_TRUE(is_near(first_lane(rate[2]), 0.5 * gain));
  Record low{2, 0, 1, 1};
  Record high = low;
  sources->widen(parts.gas, 0, parts.state, 0.1, low, high);
  EXPECT_TRUE(is_near<3>({{low[0], high[0], low[2]}}, {{2, 2.3, 1.6 / 2.3}}));
  EXPECT_EQ(sources->unresolved() + sources->problem(), "");

  SourceTerms<2> pole;
  pole.rates = {[](const Position<2> &, const double t)
                { return t > 0 ? throw InputError("too late") : State<2>{}; },
                true, false};
  Sources<2> failing(parts.space, pole);
  failing.set_time(1);
  EXPECT_EQ(failing.problem(), "too late");
}

TEST(residual, front_and_sharpening)
{
  const Parts<2, 1> parts(drift + Assignments{"Mesh/Cells=1, 1"});
  const CellBatch<2, 1> &cells = parts.residuals.batches.cells[0];
  // A shock of Mach 2 crosses the cell. It stands, or runs into gas at rest.
  const double speed = 2 * std::sqrt(1.4);
  for (const double frame : {0., speed})
  {
    Local<2, 1> primitives;
    Local<2, 1> state;
    for (int v = 0; v < 3; ++v)
    {
      primitives[v] = parts.space.position(0, v)[0] < 0.5
                          ? Primitives<2, Pack>{{1., speed - frame, 0., 1.}}
                          : Primitives<2, Pack>{{8. / 3, 0.375 * speed - frame, 0., 4.5}};
      state[v] = parts.gas.state(primitives[v]);
    }
    Front<2, 1> front(parts.gas, cells, state, primitives);
    front.include(front.mean);
    EXPECT_NEAR(front.strength[0], 1 - 1 / 4.5, 1e-12);
    EXPECT_NEAR(std::abs(first_lane(front.normal)[0]), 1, 1e-6);
    EXPECT_TRUE(is_near(first_lane(front.shear), {}));
    EXPECT_NEAR(first_lane(front.mean)[0], first_lane(state[0] + state[1] + state[2])[0] / 3,
                1e-12);
    EXPECT_EQ(front.shock_share(parts.gas)[0] > 0, frame == 0);

    const NetViscosity<2, 1> viscosity(parts.gas, cells, primitives);
    const Sharpening<2, 1> sharpening(parts.gas, cells, front, state, viscosity,
                                      unit_weights<2, 1>());
    for (const NetEdge &edge : control_net<2, 1>)
    {
      // It takes a part of the jump away, and nothing from an edge along the front.
      const double jump = first_lane(state[edge.i] - state[edge.j])[0];
      const double shift = first_lane(sharpening.wanted(edge, 0.5 / viscosity(edge)))[0];
      EXPECT_TRUE(jump == 0 ? std::abs(shift) < 1e-6 : shift / jump > 0 && shift / jump < 1);
      EXPECT_EQ(viscosity(edge, 2 * edge.weight_i, 2 * edge.weight_j)[0], 2 * viscosity(edge)[0]);
    }
  }
}

TEST(mood, steep_waves_and_precursors)
{
  const std::array<Index, 2> ends{0, 1};
  const std::array<Vector<1>, 2> slopes{{{{-1}}, {{1}}}};
  const Field shock{Record{2, 0.5, 3}, Record{1, 0, 1}};
  const Field fan{Record{2, 0, 3}, Record{1, 0.5, 1}};
  const RangeOf<1> range = range_of<2>(shock.data(), ends.data());
  EXPECT_EQ(acoustic_divergence<1>(shock.data(), ends.data(), slopes), -0.5);
  EXPECT_EQ(steep_wave<1>(range, 1.2, shock.data(), ends.data(), slopes), SteepWave::shock);
  EXPECT_EQ(steep_wave<1>(range, 1.2, fan.data(), ends.data(), slopes), SteepWave::fan);
  EXPECT_EQ(steep_wave<1>(range, 4, shock.data(), ends.data(), slopes), SteepWave::none);
  EXPECT_TRUE(is_abrupt<1>(range, range));
  EXPECT_FALSE(is_abrupt<1>(range, {filled(0.01), filled(100)}));

  const RangeOf<1> higher{filled(1.1), filled(4)};
  EXPECT_TRUE(is_precursor<1>(range, higher, 0.01, true));
  EXPECT_FALSE(is_precursor<1>(range, higher, 0.01, false));
  DetectorSettings settings;
  settings.shock_ratio = 1.2;
  settings.dip_tolerance = 0.01;
  const ShockFoot<1> foot(settings);
  EXPECT_TRUE(foot.margin(range, higher)[2] < 0 && foot.margin(range, range)[2] > 0);
  EXPECT_TRUE(foot.dips(range, higher, shock.data(), ends.data(), slopes));
  EXPECT_FALSE(foot.dips(range, higher, fan.data(), ends.data(), slopes));

  NearestSimplex<2> simplex(Vector<2>{{1, 1}});
  EXPECT_TRUE(simplex.add({{1, -1}}) && is_near(simplex.nearest, {{1, 0}}));
  const auto corner = [](const int i) { return Vector<2>{{1, 2. * i - 1}}; };
  EXPECT_TRUE(is_near_hull<2>(2, corner, 0.6) && !is_near_hull<2>(2, corner, 0.4));
}

TEST(mood, maximum_principle)
{
  Parts<3, 1> parts(cube + Assignments{"Mesh/Cells=4, 1, 1"});
  DetectorSettings settings;
  settings.variables = DetectedVariables::density_and_pressure;
  settings.epsilon_2 = 0.01;
  settings.contrast_limit = 2;
  MaximumPrinciple<3, 1> principle(parts.space, parts.faces, settings);
  parts.faces.set_end_time(0);
  principle.set_bounds(parts.residuals.base.primitives);
  Index cell = 0;
  while (parts.space.mesh.cells[cell].centre()[0] > 0.25)
    ++cell;
  RangeOf<3> range = principle.old_range(cell);
  const RangeOf<3> bounds = principle.bounds_of(cell);
  EXPECT_TRUE(is_near<3>({{range.low[0], range.high[0], bounds.high[0]}}, {{2, 2.25, 2.5}}));
  range.high[0] = 2.51;
  EXPECT_EQ(principle.violations(cell, range, false).slots, 0U);
  EXPECT_EQ(principle.violations(cell, range, true).slots, density_slot);
  range.high[4] = 3;
  const MaximumPrinciple<3, 1>::Violations found = principle.violations(bounds, range, false);
  EXPECT_TRUE(found.slots == pressure_slot<3> && found.is_near_shock && !found.is_dip_at_shock);
  EXPECT_EQ(positive_slots(to_record(Vector<5>{{1, 0, -1, 0, 1}})), 0b10001U);
  EXPECT_TRUE(is_near(CellGradients<3, 1>(parts.space).slopes(0)[1],
                      parts.space.flat_geometry(0).gradient(1)));
}

TEST(mood, candidate_of_a_user)
{
  Parts<2, 1> parts(square);
  Fixed candidate(parts.residuals.base.primitives);
  Fixed::Value low = filled(1);
  Fixed::Value high = low;
  candidate.widen_for_sources(0, low, high);
  EXPECT_TRUE(!candidate.has_sources() && low[0] == high[0]);
  candidate.values[3][3] = -1;
  EXPECT_FALSE(parts.cascade.settle(candidate));
  EXPECT_NE(parts.cascade.failure(-6).find("-7"), std::string::npos);
}

TEST(stepping, rate_stage_and_steppers)
{
  Parts<3, 2> parts(cube);
  const State<3> rate{{1, 1, 0, 0, 0.5}};
  const State<3> later = totals(parts.space, parts.state) - 1e-3 * rate;
  GalerkinRate<3, 2> galerkin(parts.residuals, parts.scheme.mass);
  ExchangeOf<3> halo(parts.space.halo_plan, parts.world);
  UpdatedState<3> result(parts.space, parts.gas);
  result.start_from(parts.state, 1e-3);
  galerkin.compute(parts.state, halo, result);
  EXPECT_TRUE(is_near(to_vector<5>(galerkin.guess[7]), rate, 1e-9));
  EXPECT_TRUE(is_near(totals(parts.space, result.state), later));
  EXPECT_NEAR(result.value(7, galerkin.sum[7])[0], parts.state[7][0] - result.step(), 1e-12);
  galerkin.discard_fields();
  const Index point = 7;
  result.set_some(&point, &point + 1, [](Index) { return RecordOf<3>{}; });
  result.set_one(8, RecordOf<3>{});
  EXPECT_TRUE(result.state[7][0] == parts.state[7][0] &&
              result.primitives[8][0] == parts.state[8][0]);

  EulerStage<3, 2> euler(parts.residuals, parts.cascade, parts.scheme.mass);
  FieldOf<3> next = parts.zero;
  euler.discard_fields();
  ASSERT_TRUE(euler.advance(parts.state, 0, 1e-3, next));
  EXPECT_TRUE(is_near(totals(parts.space, next), later));

  SspRungeKutta<3, 2> runge_kutta(parts.residuals, parts.cascade, parts.scheme);
  DeferredCorrection<3, 2> deferred_correction(parts.residuals, parts.cascade, 3, 3);
  Resting resting;
  for (StepperOf<3> *stepper :
       std::array<StepperOf<3> *, 3>{&runge_kutta, &deferred_correction, &resting})
  {
    next = parts.state;
    stepper->rest();
    ASSERT_TRUE(stepper->try_step(next, 0, 1e-3));
    EXPECT_NEAR(totals(parts.space, next)[0], stepper == &resting ? 2.5 : later[0], 1e-5);
  }
  EXPECT_EQ(deferred_correction.stages(), 5);
}

TEST(stepping, solver_with_sources)
{
  Case<2> box(square + Assignments{"Boundary conditions/all/Density=2", "Sources/Energy=1e6"});
  SchemeSettings scheme = box.settings.scheme;
  scheme.initial_jumps = JumpProjection::sub_cell;
  EXPECT_EQ(default_cfl(scheme, 2), scheme.cfl);
  Solver<2> solver(*box.problem.mesh, box.space, box.gas, scheme,
                   std::vector<BoundaryCondition<2>>(4), nullptr, box.problem.sources);
  solver.set_state(box.state);
  EXPECT_NE(solver.limiting_source(), "");
  EXPECT_EQ(solver.unresolved_source(), "");
  solver.rest();
  const double dt = solver.step(1).dt;
  EXPECT_NEAR(totals(box.space, solver.state())[3], 3.75 + 1e6 * dt, 1e-9);
  EXPECT_EQ(solver.clock().steady.degree, 0);
}

TEST(steady, solver_and_newton)
{
  Case<1> pipe(heated);
  Problem<1> &problem = pipe.problem;
  SteadySolver<1> solver(*problem.mesh, pipe.space, pipe.gas, pipe.settings.scheme,
                         problem.conditions, pipe.state, problem.sources);
  EXPECT_TRUE(solver.progress().degree == 1 && solver.progress().residual == 1);
  for (int i = 0; i < pipe.settings.steady.max_iterations && !solver.has_converged(1e-9); ++i)
    EXPECT_EQ(solver.iterate().dt, 1);
  const FieldOf<1> result = solver.state();
  const SteadyProgress progress = solver.progress();
  expect_heated_flow(pipe.space, result);
  EXPECT_EQ(solver.report().tally.cells[Level::galerkin], 8);
  EXPECT_EQ(solver.levels()[0], Level::galerkin);
  solver.start_from(pipe.state);
  EXPECT_TRUE(solver.progress().degree == 2 && !solver.has_converged(0.5));
  solver.resume(result, progress);
  EXPECT_TRUE(solver.has_converged(1e-9) && solver.progress().cfl == progress.cfl);

  Newton<1> newton(pipe.space, pipe.gas, pipe.settings.scheme, problem.conditions, problem.sources);
  newton.set_state(pipe.state);
  double cfl = 10;
  const Newton<1>::Report report = newton.iterate(cfl);
  EXPECT_TRUE(report.is_accepted && report.candidates > 0 && report.linear_iterations > 0);
  EXPECT_GT(cfl, 10);
  for (int i = 0; i < 50 && newton.residual() > 1e-12; ++i)
    newton.iterate(cfl);
  EXPECT_LT(gap(pipe.space, newton.state(), result), 1e-6);
  CellLevels<1> levels(*problem.mesh, {Level::galerkin, Level::psi, Level::rusanov});
  newton.set_levels(levels);
  EXPECT_TRUE(levels.demoted().empty());
  EXPECT_FALSE(newton.worst_place().empty() || solver.worst_place().empty());
}

TEST(steady, equations)
{
  Parts<2, 2> parts(square);
  const auto equations =
      SteadyResidual<2>::create(parts.space, parts.gas, parts.scheme, parts.faces);
  Linearisation<2>::Iterate iterate{parts.state, parts.zero};
  equations->evaluate(iterate.state, iterate.residual);
  EXPECT_LT(gap(parts.space, iterate.residual, parts.lumped(drift_rate)), 1e-10);
  CellLevels<2> levels(*parts.problem.mesh, {Level::galerkin, Level::psi, Level::rusanov});
  equations->set_levels(levels);
  EXPECT_EQ(levels.counts()[Level::galerkin], 24U);

  Scaling<2> scaling(parts.space);
  scaling.follow(parts.gas, parts.state);
  EXPECT_EQ(scaling.sizes[5][0], parts.state[5][0]);
  std::set<Index> cells;
  const SteadyResidual<2>::AddBlock add = [&](const Index cell, const double *, std::size_t)
  { cells.insert(cell); };
  equations->linearise(parts.state, scaling.sizes, add);
  EXPECT_EQ(cells.size(), 24U);

  // A very short implicit step is an explicit one.
  OwnedPointsOf<2> owned(parts.space);
  Linearisation<2> linearisation(parts.space, *equations, owned, scaling);
  linearisation.note_move(1);
  linearisation.expire();
  EXPECT_LT(linearisation.solve(iterate, 1e-5).reduction, 0.1);
  EXPECT_NEAR(linearisation.update[5][0] /
                  (scaling.sizes[5][0] * scaling.weights[5][0] * iterate.residual[5][0]),
              -1e-5, 1e-7);

  SteadyDetector<2, 2> detector(parts.residuals.batches);
  detector.check(parts.gas, parts.residuals.base);
  EXPECT_EQ(detector.shares(0)[0], 0);
  const Parts<2, 2> shock(square + Assignments{"Initial state/Velocity=x < 0.4 ? 5 : 1; 0",
                                               "Initial state/Pressure=x < 0.4 ? 1 : 40"});
  detector.check(parts.gas, shock.residuals.base);
  EXPECT_TRUE(std::any_of(parts.all.begin(), parts.all.end(),
                          [&](const Index cell)
                          {
                            return detector.shares(cell / lanes)[cell % lanes] > 0 &&
                                   detector.reason(cell) != Reason::none;
                          }));
}

TEST(steady, linear_solver)
{
  const Case<1> pipe(heated);
  const OwnedPointsOf<1> owned(pipe.space);
  const PointGraph graph(pipe.space, owned);
  EXPECT_EQ(graph.owned, owned.points());
  EXPECT_EQ(graph.global_indices, pipe.space.global_indices);
  EXPECT_TRUE(graph.shared.empty() && graph.owned_shared.empty());
  EXPECT_EQ(graph.neighbours.at(pipe.space.points(0)[2]).size(), 3U);
  const std::vector<Index> order = graph.elimination_order();
  EXPECT_TRUE(
      std::is_permutation(order.begin(), order.end(), graph.owned.begin(), graph.owned.end()));

  LinearSolver solver(graph, 2, pipe.world);
  solver.clear();
  for (const Index point : graph.owned)
  {
    const LinearSolver::Block block = solver.block(point, point);
    block.entries[0] = 2;
    block.entries[block.row_length + 1] = 4;
  }
  solver.factorise();
  const LinearSolver::Product product = [](const double *x, double *y)
  {
    for (int i = 0; i < 34; ++i)
      y[i] = (i % 2 == 0 ? 2 : 4) * x[i];
  };
  std::vector<double> solution;
  const LinearSolver::Outcome outcome =
      solver.solve(product, std::vector<double>(34, 1), 1e-10, solution);
  EXPECT_TRUE(outcome.iterations == 1 && outcome.reduction < 1e-10);
  EXPECT_TRUE(is_near(to_vector<2>(&solution.at(6)), {{0.5, 0.25}}));
}
} // namespace released
