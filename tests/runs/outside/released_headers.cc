// A program written for release 0.1.0. It must compile and pass as it is: only add to it.

#include <rdmood/app/command_line.h>
#include <rdmood/app/convergence.h>
#include <rdmood/app/libraries.h>
#include <rdmood/app/memory.h>
#include <rdmood/app/problem.h>
#include <rdmood/app/progress.h>
#include <rdmood/app/run.h>
#include <rdmood/app/schedule.h>
#include <rdmood/app/stop_signals.h>
#include <rdmood/app/stopwatch.h>
#include <rdmood/base/communicator.h>
#include <rdmood/base/errors.h>
#include <rdmood/base/files.h>
#include <rdmood/base/index_set.h>
#include <rdmood/base/instantiate.h>
#include <rdmood/base/large_vector.h>
#include <rdmood/base/number.h>
#include <rdmood/base/place.h>
#include <rdmood/base/record.h>
#include <rdmood/base/simd.h>
#include <rdmood/base/vector.h>
#include <rdmood/element/bernstein.h>
#include <rdmood/element/control_net.h>
#include <rdmood/element/fe_simplex_bernstein.h>
#include <rdmood/element/lattice.h>
#include <rdmood/element/quadrature.h>
#include <rdmood/element/table.h>
#include <rdmood/io/boundary_loads.h>
#include <rdmood/io/boundary_setup.h>
#include <rdmood/io/checkpoint_file.h>
#include <rdmood/io/checkpoints.h>
#include <rdmood/io/csv.h>
#include <rdmood/io/exact_solution.h>
#include <rdmood/io/flow_formulas.h>
#include <rdmood/io/formulas.h>
#include <rdmood/io/msh_text.h>
#include <rdmood/io/output_folder.h>
#include <rdmood/io/parameter_file.h>
#include <rdmood/io/parameter_reader.h>
#include <rdmood/io/run_logs.h>
#include <rdmood/io/run_record.h>
#include <rdmood/io/scheme_parameters.h>
#include <rdmood/io/settings.h>
#include <rdmood/io/snapshots.h>
#include <rdmood/io/solution_csv.h>
#include <rdmood/io/summary.h>
#include <rdmood/io/text.h>
#include <rdmood/io/vtk_file.h>
#include <rdmood/mesh/box.h>
#include <rdmood/mesh/cell.h>
#include <rdmood/mesh/coarse_mesh.h>
#include <rdmood/mesh/connectivity.h>
#include <rdmood/mesh/distributed_mesh.h>
#include <rdmood/mesh/forest.h>
#include <rdmood/mesh/gmsh_file.h>
#include <rdmood/mesh/make_mesh.h>
#include <rdmood/mesh/mesh_settings.h>
#include <rdmood/mesh/partition.h>
#include <rdmood/mesh/periodicity.h>
#include <rdmood/mesh/raw_mesh.h>
#include <rdmood/mesh/refinement.h>
#include <rdmood/mood/admissibility.h>
#include <rdmood/mood/candidate.h>
#include <rdmood/mood/cascade.h>
#include <rdmood/mood/cell_gradients.h>
#include <rdmood/mood/cell_levels.h>
#include <rdmood/mood/classical_test.h>
#include <rdmood/mood/detector.h>
#include <rdmood/mood/linearised_test.h>
#include <rdmood/mood/maximum_principle.h>
#include <rdmood/mood/mood_detector.h>
#include <rdmood/mood/mood_settings.h>
#include <rdmood/physics/characteristics.h>
#include <rdmood/physics/gas.h>
#include <rdmood/physics/isentropic_flow.h>
#include <rdmood/physics/numerical_flux.h>
#include <rdmood/physics/reference_flow.h>
#include <rdmood/physics/riemann_problem.h>
#include <rdmood/residual/boundary.h>
#include <rdmood/residual/boundary_faces.h>
#include <rdmood/residual/cell_flux.h>
#include <rdmood/residual/flow_values.h>
#include <rdmood/residual/flux_correction.h>
#include <rdmood/residual/galerkin.h>
#include <rdmood/residual/jump.h>
#include <rdmood/residual/level.h>
#include <rdmood/residual/net_viscosity.h>
#include <rdmood/residual/psi.h>
#include <rdmood/residual/residual_settings.h>
#include <rdmood/residual/residuals.h>
#include <rdmood/residual/rusanov.h>
#include <rdmood/space/batches.h>
#include <rdmood/space/exchange.h>
#include <rdmood/space/integrals.h>
#include <rdmood/space/numbering.h>
#include <rdmood/space/prefetcher.h>
#include <rdmood/space/projection.h>
#include <rdmood/space/sampling.h>
#include <rdmood/space/space.h>
#include <rdmood/stepping/deferred_correction.h>
#include <rdmood/stepping/euler_stage.h>
#include <rdmood/stepping/galerkin_rate.h>
#include <rdmood/stepping/scheme_settings.h>
#include <rdmood/stepping/shu_osher_form.h>
#include <rdmood/stepping/solver.h>
#include <rdmood/stepping/ssp_runge_kutta.h>
#include <rdmood/stepping/stepper.h>
#include <rdmood/stepping/updated_state.h>

#include <deal.II/grid/tria.h>

#include <gtest/gtest.h>

using namespace rdmood;

namespace
{
const Gas<2> air{1.4};

/// A linear density drifts through the unit square, which every degree represents exactly.
ParameterFile drift(const std::string &folder)
{
  write_file("drift.prm",
             [](std::ostream &out) { out << "subsection Mesh\nset Cells = 4, 3\nend\n"; });
  ParameterFile file("drift.prm");
  for (const char *assignment :
       {"Initial state/Density=2 + x + y", "Initial state/Velocity=1; 0",
        "Initial state/Pressure=1", "Boundary conditions/all/Type=inflow",
        "Boundary conditions/all/Density=2 + x + y - t", "Exact solution/Type=formula",
        "Exact solution/Density=2 + x + y - t", "Scheme/Cascade=galerkin", "Time/Final time=0.05"})
    file.override_with(assignment);
  file.override_with("Output/Directory=" + folder);
  return file;
}

/// Accepts all, and counts how often it is asked.
struct CountingDetector : Detector<2>
{
  explicit CountingDetector(int &count) : count(count) {}
  void prepare(const Candidate & /*candidate*/) override {}
  void check(const Candidate & /*candidate*/, const CellLevels<2> & /*levels*/,
             const std::vector<Index> & /*cells*/, bool /*are_beside_demoted*/,
             std::vector<Trouble> & /*troubled*/) override
  {
    ++count;
  }
  int &count;
};

class Released : public testing::Test
{
protected:
  const Communicator world;
  std::ostringstream log;
  const Settings settings = read_settings(drift("results"));
  Problem<2> problem{settings, world, log};
  const Space<2> &space = problem.space;
  const Field &state = problem.solver.state();
};
} // namespace

TEST_F(Released, base)
{
  EXPECT_EQ(world.sum(2), 2);
  EXPECT_EQ(world.gather(std::vector<int>{1, 2}).size(), 2U);
  EXPECT_THROW(read_file("absent", "file"), InputError);
  EXPECT_EQ(place(Position<2>{{1, 2}}), text("(", joined(std::vector<int>{1, 2}), ")"));
  EXPECT_EQ(norm(Vector<2>{{3, 4}}), 5);
  EXPECT_EQ(larger(filled(1), to_record(Vector<2>{{0, 3}}))[1], 3);
  EXPECT_EQ(smaller(Pack(1.), Pack(2.))[lanes - 1], 1);
  IndexSet set(4);
  EXPECT_TRUE(set.insert(3) && !set.insert(3));
}

TEST_F(Released, physics)
{
  const State<2> u = air.state(Primitives<2>{{1, 2, 0, 3}});
  const Vector<2> n{{1, 0}};
  EXPECT_NEAR(u[3], 9.5, 1e-13);
  EXPECT_NEAR(upwind_flux(air, u, u, n)[1], 7, 1e-13);
  EXPECT_EQ(wall_flux(air, u, n)[0], 0);
  const Characteristics<2, double> waves(air, air.primitives(u), n);
  EXPECT_NEAR(waves.from_waves(waves.to_waves(u))[3], u[3], 1e-12);
  EXPECT_NEAR(RiemannProblem(1.4, {{1, 0, 1}}, {{0.125, 0, 0.1}}).star_pressure(), 0.30313, 1e-5);
  const auto rest = [](double) { return Primitives<1>{{1, 0, 1}}; };
  EXPECT_NEAR(isentropic_flow(rest, 0.3, 0.1)[0], 1, 1e-9);
  EXPECT_NEAR(ReferenceFlow(1.4, {0, 1, 20, false, {true, true}}, rest, 0.1).at(0.5)[2], 1, 1e-12);
}

TEST_F(Released, element)
{
  const FE_SimplexBernstein<2> element(3);
  EXPECT_EQ(element.get_name(), "FE_SimplexBernstein<2>(3)");
  EXPECT_NEAR(element.shape_value(9, {1. / 3, 1. / 3}), 2. / 9, 1e-14);
  EXPECT_EQ(element.clone()->n_dofs_per_cell(), Lattice(2, 3).size);
  EXPECT_NEAR(bernstein::mass(1, 1, 1)(0, 0), 1. / 3, 1e-14);
  EXPECT_NEAR((bernstein::Tables<1, 2>::to_control(2, 2)), 2, 1e-14);
  EXPECT_EQ((control_net<2, 2>.size()), 9U);
  for (const auto &rule : {sampling_rule<2>(2), flux_rule<2>(2)})
  {
    double integral = 0;
    for (const QuadraturePoint &point : rule)
      integral += point.weight * point.basis[0];
    EXPECT_NEAR(integral, 1. / 6, 1e-13);
  }
}

TEST_F(Released, mesh)
{
  const RawMesh<2> raw = make_box<2>(settings.mesh);
  EXPECT_EQ(tie_periodic_vertices<2>(raw.vertices, settings.mesh).size(), 20U);
  const CoarseMesh<2> coarse = make_coarse_mesh(raw, settings.mesh);
  EXPECT_NEAR(CellGeometry<2>(coarse.cells[0]).measure, 1. / 24, 1e-14);
  EXPECT_EQ(Connectivity<2>(coarse.cells).n_vertices(), 20U);
  EXPECT_EQ(Refinement<2>(coarse.cells, 1).all_children().size(), 96U);
  EXPECT_EQ(refine_in_forest(coarse.cells, 1, world).size(), 96U);
  EXPECT_EQ(scatter_cells(coarse.cells, world).size(), 24U);
  EXPECT_EQ(distribute(coarse, 1, world)->n_global, 96U);
  EXPECT_EQ(make_mesh<2>(settings.mesh, world)->triangulation().n_active_cells(), 24U);

  write_file("one.msh",
             [](std::ostream &out)
             {
               out << "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n"
                      "$Nodes\n3\n1 0 0 0\n2 1 0 0\n3 0 1 0\n$EndNodes\n"
                      "$Elements\n1\n1 2 2 1 1 1 2 3\n$EndElements\n";
             });
  EXPECT_EQ(MshText("one.msh").version, 2.2);
  EXPECT_EQ(read_gmsh_file("one.msh").simplices.size(), 1U);
}

TEST_F(Released, space)
{
  EXPECT_EQ(number_points(*problem.mesh, 3).global_indices.size(), 13U * 10U);
  EXPECT_NEAR(totals(space, state)[0], 3, 1e-12);
  EXPECT_LT(error_norms(space, air, state, problem.exact_flow()).linf[0], 1e-12);
  const Position<2> x = space.position(0, 4);
  EXPECT_NEAR(LagrangeValues<2>(space, state)(0, 4)[0], 2 + x[0] + x[1], 1e-12);
  EXPECT_NEAR(PointSampler<2>(space, {{{0.3, 0.4}}}).own_share(0, state)[0], 2.7, 1e-12);
  EXPECT_NEAR(density_gradients(space, state)[0], std::sqrt(2), 1e-11);
  Field copy = state;
  Exchange(space.halo_plan, world).sum(copy);
  EXPECT_EQ(copy[0][0], state[0][0]);
  EXPECT_EQ((Batches<2, 2>(space).cells.size()), 24U / lanes);
}

TEST_F(Released, schemes_put_together_by_hand)
{
  SchemeSettings scheme = settings.scheme;
  BoundaryFaces<2> faces(space, air, problem.conditions);
  Residuals<2, 2> residuals(space, air, scheme.residual, faces);
  MoodDetector<2, 2> detector(space, faces, scheme.detector, scheme.residual);
  Cascade<2> cascade(*problem.mesh, space, scheme.cascade, detector);
  SspRungeKutta<2, 2> runge_kutta(residuals, cascade, scheme);
  DeferredCorrection<2, 2> deferred_correction(residuals, cascade, 3, 3);
  for (Stepper *stepper : std::array<Stepper *, 2>{&runge_kutta, &deferred_correction})
  {
    Field next = state;
    cascade.begin_step();
    ASSERT_TRUE(stepper->try_step(next, 0, 1e-3));
    EXPECT_NEAR(totals(space, next)[0], 3 - 1e-3, 1e-6);
    EXPECT_EQ(cascade.levels()[0], Level::galerkin);
  }
  EXPECT_EQ(runge_kutta.stages(), shu_osher_stages(scheme.stepping).size());
  EXPECT_EQ(inadmissibility<2>(filled(-1)), Reason::not_positive);
  EXPECT_STREQ(level_names[static_cast<int>(Level::psi)], "psi");

  CellGradients<2, 2> gradients(space);
  gradients.set_state(state);
  EXPECT_NEAR(gradients.mean(0)({{1, 0}})[0], 1, 1e-11);
}

TEST_F(Released, solver_with_its_own_detector)
{
  int count = 0;
  const SchemeSettings scheme = preset_scheme(Preset::paper, 2);
  EXPECT_EQ(default_cfl(scheme), 0.2);
  Solver<2> solver(*problem.mesh, space, air, scheme, problem.conditions,
                   std::make_unique<CountingDetector>(count));
  solver.set_state(
      project<2>(space, air, [&](const Position<2> &x) { return problem.initial(x, 0); }));
  const StepReport report = solver.step(1);
  EXPECT_GT(count, 0);
  EXPECT_EQ(solver.clock().time, report.dt);
  EXPECT_NEAR(solver.extremes().min_density, 2, 0.01);
}

TEST_F(Released, input)
{
  EXPECT_EQ(split_list("a, b", ',').at(1), trimmed(" b "));
  EXPECT_EQ(shortest(0.1), "0.1");
  Formulas formulas({"a = 2", "here"}, 1);
  formulas.add({"a * x + t", "here"});
  const double x = 3;
  EXPECT_EQ(formulas.evaluate(&x, 1).at(0), 7);
  EXPECT_EQ(FlowFormulas<2>(settings.definitions, settings.initial)({{1, 1}}, 0)[0], 4);

  const ParameterFile file = drift("results");
  EXPECT_EQ(file.find({"Mesh"}, "Cells")->value, "4, 3");
  ParameterReader reader(file);
  reader.section("Time", [&]
                 { EXPECT_EQ(reader.number("Final time", 1, NumberRange::above(0), ""), 0.05); });
  write_parameters(log, default_parameters(), true);
  EXPECT_NE(log.str().find("Theta 1"), std::string::npos);

  const auto conditions = match_boundaries(settings, *problem.mesh);
  EXPECT_EQ(conditions.at(0).type, BoundaryType::inflow);
  EXPECT_EQ(make_exact_solution(settings, *problem.mesh, conditions).at(1)({{0, 0}})[0], 1);
}

TEST_F(Released, output)
{
  const std::filesystem::path folder = settings.output.directory;
  const FolderLock lock(folder);
  prepare_output_folder(folder);
  RunRecord record;
  RunLogs<2> logs(settings.output, space, air, problem.solver);
  logs.open(record, log);
  logs.log_step(0, {});
  write_snapshot(folder, record.snapshots, 0, space, air, state, problem.solver.levels());
  logs.flush(record);
  write_solution_csv(folder / "solution.csv", space, air, state);
  write_summary(folder / "summary.json",
                [&]
                {
                  Summary summary;
                  summary.record.initial_totals = summary.final_totals = {1, 2, 3};
                  return summary;
                }());
  for (const char *name : {"history.csv", "solution.pvd", "solution.csv", "summary.json"})
    EXPECT_GT(file_size(folder / name), 0U);
  EXPECT_EQ(BoundaryLoads<2>(space, air, problem.solver.boundary()).names.size(), 4U);

  Checkpoints<2> checkpoints(folder, space, 1.4);
  record.initial_totals = {1, 2, 3, 4};
  record.add(problem.solver.extremes());
  checkpoints.save(state, Clock{0.5}, record);
  EXPECT_EQ(checkpoints.load().value().state[5][0], state[5][0]);
  EXPECT_EQ(read_checkpoint_file(folder / "checkpoint.h5").clock.time, 0.5);

  std::ostringstream row;
  write_row(row, csv_text("a,b"), 1.5);
  EXPECT_EQ(row.str(), "\"a,b\",1.5\n");
  VtkGrid grid(1, 0);
  grid.add(VtkGrid::point_data, "marker", std::vector<double>{1});
  grid.write_vtu(log);
  EXPECT_NE(log.str().find("marker"), std::string::npos);
}

TEST_F(Released, app)
{
  const Stopwatch stopwatch;
  const std::array<const char *, 3> words{"rdmood", "drift.prm", "--resume"};
  EXPECT_TRUE(parse_command_line(words.size(), words.data()).options.resume);
  EXPECT_EQ(Schedule(0.25, 1).after(0.3), 0.5);
  EXPECT_LT(estimated_bytes(settings, 24), available_bytes(world));
  catch_stop_signals();
  EXPECT_EQ(stop_signal(), 0);
  Progress(log, 0, 1, 10).update(1, 1, problem.solver.step(1), true);
  EXPECT_FALSE(log.str().empty());

  const Summary summary = run_case(settings, RunOptions(), world, log);
  EXPECT_EQ(summary.status, "finished");
  EXPECT_LT(summary.errors.at("density").l1, 1e-3);
  study_convergence(drift("study"), 2, {}, world, log);
  EXPECT_TRUE(std::filesystem::exists("study/convergence.csv"));
  EXPECT_GT(stopwatch.seconds(), 0);
}

int main(int argc, char **argv)
{
  testing::InitGoogleTest(&argc, argv);
  const Libraries libraries;
  return RUN_ALL_TESTS();
}
