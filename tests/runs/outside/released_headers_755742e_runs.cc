// Release 755742e: app, restart and output. Only add to it.

#include "released_headers_755742e.h"

namespace released
{
namespace
{
namespace fs = std::filesystem;

/// The parts of a run, joined as run_case joins them.
template <int dim, typename Loop>
struct ByHand : Case<dim>
{
  using Case<dim>::Case;

  Summary run(const bool resumes = false)
  {
    const StopRequests stops(this->settings.wall_time_limit, this->world);
    folder.lock();
    if (resumes)
    {
      typename RunFolder<dim>::Restart restart = folder.load().value();
      EXPECT_EQ(folder.record.steps, restart.record.steps);
      mode.resume(std::move(restart.state), restart.clock);
    }
    folder.open();
    this->world.watch_memory(
        [&]
        {
          folder.write_start();
          conclusion.write(mode.advance(folder, stops, this->log));
        });
    conclusion.report(mode.position());
    return conclusion.summary;
  }

  Loop loop{this->problem};
  Mode<dim> &mode = loop;
  RunFolder<dim> folder{this->problem, mode.levels(), this->log};
  Conclusion<dim> conclusion{this->problem, folder, 1.5, this->log};
};

const Assignments stop_at_once{"Time/Wall time limit=1e-9"};

/// A user's mode: it takes three short steps.
class ThreeSteps : public Mode<2>
{
public:
  explicit ThreeSteps(Problem<2> &problem) : solver(problem.solver) {}
  void start_from(FieldOf<2> state) override { solver.set_state(std::move(state)); }
  void resume(FieldOf<2> state, const Clock &clock) override
  {
    solver.set_state(std::move(state), clock);
  }
  Ending advance(RunFolder<2> &folder, const StopRequests &stops, std::ostream &) override
  {
    for (int step = 0; step < 3; ++step)
    {
      folder.add_step(solver.step(solver.clock().time + 1e-3));
      folder.show();
      folder.save();
      if (const char *cause = stops.reason(folder))
        return {"stopped", cause};
    }
    return {"finished", "three steps"};
  }
  std::string position() const override { return "the third step"; }
  const CellLevels<2> &levels() const override { return solver.levels(); }

private:
  Solver<2> &solver;
};

/// Gas at rest presses on the bottom. The free stream's dynamic pressure is 2.
const Assignments plate{"Mesh/Cells=4, 3",
                        "Initial state/Density=1",
                        "Initial state/Pressure=2 + x",
                        "Boundary conditions/bottom/Type=wall",
                        "Boundary conditions/open/Boundaries=left, right, top",
                        "Boundary conditions/open/Type=inflow",
                        "Time/Final time=0",
                        "Output/Coefficients/Reference length=1",
                        "Output/Coefficients/Density=1",
                        "Output/Coefficients/Velocity=2; 0",
                        "Output/Coefficients/Pressure=1"};

void expect_plate(const ForceCoefficients &walls)
{
  EXPECT_TRUE(is_near<3>({{walls.lift, walls.drag, walls.moment}}, {{-0.75, 0, 5. / 12}}));
}

std::size_t index_of(const std::vector<std::string> &names, const std::string &name)
{
  return std::find(names.begin(), names.end(), name) - names.begin();
}

/// Two linear intervals.
CheckpointData small_checkpoint()
{
  CheckpointData data{{1, 1, 4.4, 2, 77, {1, 2, 3, 4}, true, 6, Symmetry::spherical},
                      {0.5, 0.1, 1, {1, 8, 3, 0.25, 0.125}},
                      {},
                      {1, 0, 3, 2, 0, 4, 2, 0, 4, 3, 0, 5}};
  data.record.steps = 9;
  data.record.initial_totals = {1, 2, 3};
  data.record.add(Extremes{1, 1, 1});
  return data;
}

void expect_small_run(const CheckpointData &data)
{
  const CheckpointIdentity &identity = data.identity;
  EXPECT_EQ(identity.state_shape(), (std::array<std::uint64_t, 3>{2, 2, 3}));
  EXPECT_EQ(std::tie(identity.dimension, identity.degree, identity.cells), std::tuple(1, 1, 2U));
  EXPECT_EQ(identity.mesh_fingerprint, 77U);
  EXPECT_EQ(identity.mesh_sums, (std::vector<double>{1, 2, 3, 4}));
  EXPECT_TRUE(identity.follows_curves && identity.symmetry == Symmetry::spherical);
  EXPECT_EQ(std::tie(identity.gamma, identity.stiffening_pressure), std::tuple(4.4, 6.));
  EXPECT_EQ(identity.material().least_pressure(), -6);
  const SteadyProgress &steady = data.clock.steady;
  EXPECT_EQ(std::tie(steady.degree, steady.cfl, steady.stage_iterations, steady.stage_residual,
                     steady.residual),
            std::tuple(1, 8., 3, 0.25, 0.125));
  EXPECT_EQ(data.clock.time, 0.5);
  EXPECT_EQ(data.record.steps, 9U);
}
} // namespace

TEST(app, problem)
{
  Case<3> box(cube + Assignments{"Gas/Stiffening pressure=2", "Sources/Mass=t"});
  const Problem<3> &problem = box.problem;
  EXPECT_EQ(&problem.settings, &box.settings);
  EXPECT_EQ(problem.settings.body_dimension(), 3);
  EXPECT_EQ(problem.settings.material().stiffening_pressure, problem.gas.stiffening_pressure);
  EXPECT_TRUE(is_near(problem.initial({{1, 0, 0}}, 0), {{3, 1, 0, 0, 3}}));
  EXPECT_EQ(problem.sources.rates.value({}, 4)[0], 4);
  EXPECT_EQ(problem.mesh->n_global, 12U);
  EXPECT_EQ(problem.conditions.at(5).type, BoundaryType::inflow);
  EXPECT_TRUE(problem.exact.is_known[0] && !problem.exact.is_known[4]);
  EXPECT_EQ(problem.space.n_global, 45U);
  box.problem.solver.set_state(box.state, Clock{0.5});
  EXPECT_EQ(problem.flow_time(), 0.5);
  EXPECT_EQ(problem.exact_flow()({})[0], 1.5);
  problem.describe(box.log);
  EXPECT_NE(box.log.str().find("front"), std::string::npos);

  const Case<2> pole(square + Assignments{"Exact solution/Density=1 / (1 - t)"});
  EXPECT_NO_THROW(pole.problem.check_exact_solution(0.5));
  EXPECT_THROW(pole.problem.check_exact_solution(1), InputError);
}

TEST(app, time_loop_stops_and_resumes)
{
  using Marched = ByHand<2, TimeLoop<2>>;
  Marched whole(square + Assignments{"Output/Directory=whole"});
  const Summary summary = whole.run();
  EXPECT_EQ(std::tie(summary.status, summary.time, summary.setup_seconds),
            std::tuple("finished", 0.2, 1.5));
  EXPECT_LT(summary.errors.at("density").linf, 1e-3);
  EXPECT_NEAR(summary.final_totals.at(0), 2.3, 1e-4);
  EXPECT_EQ(summary.limiter, scheme_name(Level::psi, Limiter::flux_correction));
  EXPECT_FALSE(summary.residual || summary.coefficients);
  EXPECT_NE(whole.mode.position().find("0.2"), std::string::npos);
  EXPECT_EQ(whole.mode.levels().top(), Level::galerkin);

  const Summary stopped = Marched(square + stop_at_once).run();
  EXPECT_EQ(stopped.status, "stopped");
  EXPECT_EQ(stopped.record.steps, 1U);
  Marched rest(square);
  EXPECT_EQ(rest.run(true).record.steps, summary.record.steps);
  EXPECT_EQ(gap(rest.space, rest.state, whole.state), 0);
  EXPECT_THROW(rest.mode.resume(whole.state, Clock{7}), InputError);

  Marched later(square + Assignments{"Output/Directory=later"});
  later.mode.start_from(read_result<2>("whole", {}, later.space, later.gas, later.log));
  EXPECT_NEAR(later.run().record.initial_totals.at(0), 2.3, 0.05);
}

TEST(app, time_loop_in_space)
{
  ByHand<3, TimeLoop<3>> box(cube);
  const Summary summary = box.run();
  EXPECT_NEAR(summary.final_totals.at(0), 2.3, 1e-3);
  const Summary again = run_case(settings_of(cube + Assignments{"Output/Directory=again"}),
                                 RunOptions{false, true}, box.world, box.log);
  EXPECT_EQ(again.final_totals, summary.final_totals);
}

TEST(app, steady_loop_stops_and_resumes)
{
  using Iterated = ByHand<1, SteadyLoop<1>>;
  EXPECT_EQ(Iterated(heated + stop_at_once).run().status, "stopped");
  Iterated rest(heated);
  const Summary summary = rest.run(true);
  EXPECT_EQ(summary.status, "finished");
  EXPECT_LE(summary.residual.value(), rest.settings.steady.tolerance);
  expect_heated_flow(rest.space, rest.state);
  EXPECT_EQ(rest.problem.flow_time(), 0);
  EXPECT_EQ(rest.problem.solver.clock().time, summary.record.steps);
  EXPECT_NE(rest.mode.position().find(text(summary.record.steps)), std::string::npos);
  EXPECT_EQ(rest.mode.levels().counts()[Level::galerkin], 8U);
  EXPECT_THROW(rest.mode.resume(rest.state, Clock{}), InputError);

  std::ostringstream printed;
  SteadyTable<1> table(printed, rest.folder);
  table.add(Clock{4321}, StepReport{}, true);
  EXPECT_NE(printed.str().find("4321"), std::string::npos);
  EXPECT_NEAR(rest.folder.headlines().at(1).second, 3, 1e-6);

  Iterated warm(heated + Assignments{"Output/Directory=warm"});
  warm.mode.start_from(rest.state);
  EXPECT_EQ(warm.run().record.steps, 0U);

  Iterated brief(heated + Assignments{"Output/Directory=brief", "Time/Maximum iterations=1"});
  EXPECT_THROW(brief.run(), RunFailure);
  brief.conclusion.write_failure("no luck");
  EXPECT_EQ(brief.conclusion.summary.status, "failed");
  EXPECT_NE(read_file("brief/summary.json", "file").find("no luck"), std::string::npos);
}

TEST(app, mode_of_a_user)
{
  for (const int round : {1, 2})
  {
    ByHand<2, ThreeSteps> own(square);
    const Summary summary = own.run(round > 1);
    EXPECT_EQ(summary.message, "three steps");
    EXPECT_EQ(summary.record.steps, 3U * round);
    EXPECT_EQ(summary.record.snapshots.size(), 1U + 3 * round);
    EXPECT_NEAR(summary.final_totals.at(0), 2.5 - 3e-3 * round, 1e-6);
    EXPECT_NE(own.log.str().find("the third step"), std::string::npos);
  }
}

TEST(app, run_folder)
{
  Case<2> still(plate);
  RunFolder<2> folder(still.problem, still.problem.solver.levels(), still.log);
  EXPECT_EQ(folder.path, still.settings.output.directory);
  EXPECT_FALSE(fs::exists(folder.path));
  folder.lock();
  EXPECT_THROW(FolderLock{folder.path}, InputError);
  EXPECT_FALSE(folder.load());
  folder.open();
  folder.write_start();
  folder.show();
  EXPECT_EQ(folder.record.snapshots.size(), 1U);
  folder.flush_logs();
  EXPECT_FALSE(folder.has_failed());
  EXPECT_EQ(folder.record.log_bytes.at("history.csv"), file_size(folder.path / "history.csv"));
  expect_plate(folder.wall_coefficients().value());
  folder.save();
  folder.write_last_state();
  EXPECT_TRUE(fs::exists(folder.path / "solution.csv"));
  EXPECT_NEAR(read_checkpoint_file(folder.path / "checkpoint.h5").record.initial_totals.at(3), 6.25,
              1e-11);

  EXPECT_EQ(StopRequests(0, still.world).reason(folder), nullptr);
  EXPECT_NE(StopRequests(1e-12, still.world).reason(folder), nullptr);
  rewind_series(folder.path, {});
  EXPECT_FALSE(fs::exists(folder.path / folder.record.snapshots[0].file));
}

TEST(app, memory_and_signals)
{
  const Settings settings = settings_of(square);
  EXPECT_GT(estimated_curved_bytes(settings, 20), estimated_curved_bytes(settings, 10));
  const MemoryRoom room = available_memory(Communicator());
  EXPECT_TRUE(room.bytes > 0 && room.bytes <= own_memory_room().bytes) << room.limit;
  fs::create_directories("root/proc");
  written("root/proc/meminfo", "MemTotal: 9 kB\nMemAvailable: 4 kB\n");
  EXPECT_EQ(listed_number("root/proc/meminfo", "MemTotal:"), 9);
  EXPECT_EQ(shared_memory_room("root").bytes, 4096);
  EXPECT_THROW(Communicator().watch_memory([] { throw std::bad_alloc(); }), RunFailure);

  catch_stop_signals_from_the_start();
  mark_set_up(false);
  EXPECT_EQ(stop_signal(), 0);
}

TEST(restart, checksums)
{
  Checksum front;
  Checksum back;
  front.add("1234");
  back.add("56789");
  front.add(back);
  EXPECT_EQ(std::tie(front.crc, front.size), std::tuple(0xCBF43926U, 9U));
  EXPECT_EQ(joined_checksum(front, Communicator()).crc, front.crc);
  const std::string header = checkpoint_header(front);
  EXPECT_EQ(header.size(), checkpoint_header_size);
  EXPECT_EQ(checksum_in_file(written("good", header + "123456789"), header.size(), 99).crc,
            front.crc);
  EXPECT_NO_THROW(verify_checkpoint("good"));
  EXPECT_NO_THROW(verify_checkpoint("good", Communicator()));
  EXPECT_THROW(verify_checkpoint(written("bad", header + "123456780")), DamagedCheckpoint);
  EXPECT_THROW(CheckpointReader("bad", Communicator()), DamagedCheckpoint);
}

TEST(restart, files)
{
  const Communicator world;
  const CheckpointData data = small_checkpoint();
  const std::vector<double> first(data.state.begin(), data.state.begin() + 6);
  const std::vector<double> second(data.state.begin() + 6, data.state.end());
  expect_small_run(run_from_json(run_to_json(data)));
  EXPECT_THROW(run_from_json("{"), DamagedCheckpoint);
  EXPECT_EQ(read_checkpoint_file(written("encoded.h5", encode_checkpoint(data))).state, data.state);

  CheckpointWriter writer("pieces.h5", data, 0, world);
  writer.append(first);
  writer.append(second);
  bool was_absent = false;
  writer.finish([&] { was_absent = !fs::exists("pieces.h5"); });
  EXPECT_TRUE(was_absent);
  const CheckpointReader reader("pieces.h5", world);
  expect_small_run(reader.run);
  EXPECT_EQ(reader.read_cells(1, 1), second);

  const std::string json = run_to_json(data);
  std::uint64_t offset = 0;
  {
    Hdf5File file("bare.h5", world, json.size(), data.identity.state_shape());
    file.write_run(json);
    file.write_cells(0, data.state);
    file.flush();
    offset = file.state_offset();
  }
  EXPECT_EQ(read_file("bare.h5", "file").substr(offset, 48),
            std::string(reinterpret_cast<const char *>(first.data()), 48));
  expect_small_run(Hdf5File("bare.h5", &world).read_run());

  Hdf5File in_memory(json.size(), data.identity.state_shape());
  in_memory.write_run(json);
  in_memory.write_cells(0, data.state);
  EXPECT_EQ(Hdf5File(written("image.h5", in_memory.image())).read_cells(1, 1), second);
  EXPECT_EQ(Hdf5Handle::checked(3), 3);
  errno = 0;
  EXPECT_THROW(Hdf5Handle(-1), DamagedCheckpoint);
  static_assert(std::is_convertible_v<const Hdf5Handle &, std::int64_t>);
}

TEST(restart, checkpoints)
{
  Case<3> box(cube);
  const RunRecord record = []
  {
    RunRecord start = small_checkpoint().record;
    start.initial_totals.resize(5);
    return start;
  }();
  fs::create_directory("saved");
  Checkpoints<3> checkpoints("saved", box.space, box.gas, true);
  EXPECT_FALSE(checkpoints.load());
  checkpoints.save(box.state, Clock{0.5}, record);
  EXPECT_EQ(checkpoints.newest_file(), "saved/checkpoint.h5");
  const Checkpoints<3>::Restart restart = checkpoints.load().value();
  EXPECT_EQ(gap(box.space, restart.state, box.state), 0);
  EXPECT_EQ(std::tie(restart.clock.time, restart.record.steps), std::tuple(0.5, 9U));
  EXPECT_NE(restart.note.find("checkpoint.h5"), std::string::npos);
  EXPECT_THROW(Checkpoints<3>("saved", box.space, {1.4, 1}, true).load(), InputError);
  EXPECT_FALSE(has_straight_checkpoint("saved", box.world));
  Checkpoints<3>("saved", box.space, box.gas).save(box.state, {}, record);
  EXPECT_TRUE(has_straight_checkpoint("saved", box.world));

  const CheckpointData saved = read_checkpoint_file(checkpoints.newest_file());
  EXPECT_EQ(checkpoints.other_mesh(saved.identity), "");
  EXPECT_NE(checkpoints.other_mesh(small_checkpoint().identity), "");
  MeshSums sums(box.space.mesh);
  EXPECT_TRUE(sums.agree_with(saved.identity.mesh_sums));
  sums.values.at(0) += 10 * sums.tolerance;
  EXPECT_FALSE(sums.agree_with(saved.identity.mesh_sums));

  const StateTransfer<3> transfer(box.space, 1000);
  EXPECT_EQ(transfer.first_cell(), 0U);
  CheckpointWriter writer("moved.h5", saved, transfer.first_cell(), box.world);
  transfer.write(box.state, writer);
  writer.finish([] {});
  EXPECT_EQ(read_checkpoint_file("moved.h5").state, saved.state);
  EXPECT_EQ(gap(box.space, transfer.read(CheckpointReader("moved.h5", box.world)), box.state), 0);

  // Another degree and another gas keep the density and the pressure.
  const Space<3> cubic(box.space.mesh, 3);
  const FieldOf<3> result = read_result("moved.h5", {}, cubic, Gas<3>(2.), box.log);
  EXPECT_TRUE(is_near(totals(cubic, result), {{2.5, 2.5, 0, 0, 2.25}}));
  EXPECT_THROW(read_result("absent", {"absent", "here"}, cubic, box.gas, box.log), InputError);
}

TEST(output, loads_and_coefficients)
{
  const Case<2> still(plate);
  const BoundaryFaces<2> &boundary = still.problem.solver.boundary();
  const BoundaryLoads<2> loads(still.space, still.gas, boundary);
  const std::size_t bottom = index_of(loads.names, "bottom");
  EXPECT_TRUE(loads.has_walls() && loads.has_wall(bottom) && !loads.is_axis(bottom));
  std::vector<double> sums(loads.n_values * loads.names.size());
  loads.add(still.state, sums.data());
  const double *own = &sums.at(loads.n_values * bottom);
  EXPECT_TRUE(is_near(to_vector<5>(own), {{1, 0, 2.5, 0, -2.5}}));
  EXPECT_NEAR(loads.mean_pressure(bottom, own), 2.5, 1e-11);

  Vector<3> total{};
  for (const auto &face : boundary.faces)
    if (loads.names_of_patch.at(face.patch).at(0) == bottom)
    {
      const BoundaryLoads<2>::Load load = loads.load_on(face, still.state, 1, {});
      EXPECT_EQ(load.moment, load.moments[2]);
      total += in_space(load.force) + load.moments;
    }
  EXPECT_TRUE(is_near(total, {{0, -1.5, -5. / 6}}));
  const std::vector<BoundaryLoads<2>::WallPoint> points = loads.wall_points(still.state);
  ASSERT_EQ(points.size(), 9U);
  EXPECT_EQ(patch_name(still.space.mesh.patches[points[3].patch]), "bottom");
  EXPECT_NEAR(points[3].pressure, 2 + points[3].position[0], 1e-11);

  CoefficientSettings reference = still.settings.output.coefficients;
  reference.reference_area = 1;
  reference.lift_direction = {0, 1, 0};
  Coefficients<2> coefficients(reference, free_stream<2>(still.settings), still.space, boundary,
                               loads);
  coefficients.measure(still.state);
  EXPECT_EQ(coefficients.of_pressure(4), 1.5);
  EXPECT_TRUE(coefficients.is_wall(bottom) && !coefficients.is_wall(index_of(loads.names, "top")));
  expect_plate(coefficients.of_name(bottom));
  expect_plate(coefficients.of_all_walls());

  const Case<2> pipe(square + Assignments{"Mesh/Symmetry=axial"});
  const BoundaryLoads<2> revolved(pipe.space, pipe.gas, pipe.problem.solver.boundary());
  EXPECT_TRUE(revolved.is_axis(index_of(revolved.names, "bottom")));
}

TEST(output, logs_and_files)
{
  Case<2> still(plate + Assignments{"Exact solution/Entropy=x"});
  const fs::path folder = still.settings.output.directory;
  fs::create_directories(folder);
  RunLogs<2> logs(still.settings.output, still.space, still.gas, still.problem.solver);
  EXPECT_FALSE(logs.wall_coefficients());
  logs.add_coefficients({{1, 2, 0, 1}});
  RunRecord record;
  logs.open(record, still.log);
  logs.log_step(0, {});
  logs.log_snapshot();
  logs.flush(record);
  EXPECT_FALSE(logs.has_failed());
  expect_plate(logs.wall_coefficients().value());
  const RunLogs<2>::Headlines headlines = logs.headlines();
  EXPECT_NEAR(headlines.at(0).second, -0.75, 1e-11) << headlines.at(0).first;
  const std::string rows = read_file(folder / "pressure_coefficient.csv", "file");
  EXPECT_EQ(std::count(rows.begin(), rows.end(), '\n'), 1 + 9);
  EXPECT_NEAR(entropy_error(still.settings, still.space, still.gas, still.state, 0).l1, 2, 1e-11);

  const Case<3> box(cube);
  write_snapshot(folder, record.snapshots, 0, box.space, box.gas, box.state,
                 box.problem.solver.levels(), std::vector<bool>(6, true));
  EXPECT_TRUE(fs::exists(folder / "walls.pvd"));

  const Case<1> line(heated);
  write_exact_csv(
      "exact.csv", line.space,
      [](const Position<1> &) {
        return Primitives<1>{{1, 0, 1}};
      },
      {true, true, true}, -8);
  EXPECT_NE(read_file("exact.csv", "file").find(",-7\n"), std::string::npos);
  VtkGrid grid(2, 1);
  grid.add_offsets(2);
  grid.write_vtu(still.log);
  EXPECT_NE(still.log.str().find("offsets"), std::string::npos);
}
} // namespace released
