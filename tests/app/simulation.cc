// mpirun: 1 2
#include <rdmood/app/detail/simulation.h>
#include <rdmood/base/files.h>
#include <rdmood/input/text.h>

#include <gtest/gtest.h>

#include <unistd.h>

using namespace rdmood;

namespace
{
/// Runs a case in which the mesh has `refinements[n]` after step n, where that is given.
class SwappingRun
{
public:
  SwappingRun(const std::vector<std::string> &assignments, const std::map<int, int> &refinements)
  {
    world.broadcast(folder);
    ParameterFile file;
    for (const std::string &assignment : assignments)
      file.override_with(assignment);
    file.override_with("Output/Directory=" + folder);
    const Settings settings = read_settings(file, world);
    std::ostringstream log;
    Simulation<2> simulation(settings, world, log);
    simulation.output().lock();
    int step = 0;
    summary =
        simulation.run(StopRequests(0, world), 0,
                       [&](const Geometry<2> &geometry, const FlowView<2> &)
                       {
                         const auto wish = refinements.find(++step);
                         return wish == refinements.end() ? nullptr : geometry.mesh(wish->second);
                       });
  }
  SwappingRun(const SwappingRun &) = delete;
  SwappingRun &operator=(const SwappingRun &) = delete;
  ~SwappingRun()
  {
    MPI_Barrier(world.handle());
    if (std::error_code ignored; world.is_root())
      std::filesystem::remove_all(folder, ignored);
  }

  std::vector<std::string> lines(const std::string &name) const
  {
    return split_list(trimmed(read_file(folder + "/" + name, "file")), '\n');
  }

  const Communicator world;
  std::string folder = testing::TempDir() + "swap-" + std::to_string(getpid());
  Summary summary;
};
} // namespace

TEST(app_simulation, a_marched_run_goes_on_with_unbroken_logs)
{
  // Every mesh holds a linear density exactly.
  const SwappingRun run(
      {"Mesh/Cells=4, 3", "Initial state/Density=2 + x + y", "Initial state/Velocity=1; 0",
       "Initial state/Pressure=1", "Boundary conditions/all/Type=inflow",
       "Boundary conditions/all/Density=2 + x + y - t", "Exact solution/Density=2 + x + y - t",
       "Scheme/Cascade=galerkin", "Time/Final time=0.2", "Output/Interval=0.05",
       "Output/Probes/p/Point=0.3, 0.4"},
      {{2, 2}, {9, 0}, {11, 1}});
  EXPECT_EQ(run.summary.cells, 4U * 24);
  EXPECT_EQ(run.summary.time, 0.2);
  EXPECT_LT(run.summary.errors.at("density").linf, 1e-11);
  if (!run.world.is_root())
    return;

  const std::vector<std::string> history = run.lines("history.csv");
  const std::vector<std::string> probes = run.lines("probes.csv");
  ASSERT_EQ(history.size(), run.summary.record.steps + 2);
  ASSERT_EQ(probes.size(), history.size());
  for (std::size_t row = 1; row < history.size(); ++row)
  {
    EXPECT_EQ(std::stoul(history[row]), row - 1);
    EXPECT_NEAR(std::stod(split_list(probes[row], ',')[4]), 2.7 - std::stod(probes[row]), 1e-11);
  }
  EXPECT_EQ(run.summary.record.snapshots.size(), 5U);
  EXPECT_EQ(run.lines("solution.pvd").size(), 5U + 5);
  EXPECT_EQ(read_checkpoint_file(run.folder + "/checkpoint.h5").identity.cells, 4U * 24);
}

TEST(app_simulation, a_failed_swap_leaves_the_old_flow)
{
  const Communicator world;
  std::string folder = testing::TempDir() + "failed-swap-" + std::to_string(getpid());
  world.broadcast(folder);
  ParameterFile file;
  for (const std::string assignment :
       {"Mesh/Cells=4, 3", "Initial state/Density=1", "Initial state/Pressure=1",
        "Time/Final time=1", "Boundary conditions/all/Type=wall", "Output/Probes/p/Point=1.5, 0.5",
        "Mesh/Upper corner=2, 1"})
    file.override_with(assignment);
  file.override_with("Output/Directory=" + folder);
  const Settings settings = read_settings(file, world);
  std::ostringstream log;
  Simulation<2> simulation(settings, world, log);
  simulation.output().lock();
  const auto without_the_probe = [&](const Geometry<2> &, const FlowView<2> &) {
    return make_mesh<2>({"", {0, 0}, {1, 1}, {5, 5}}, world);
  };
  EXPECT_THROW(simulation.run(StopRequests(0, world), 0, without_the_probe), InputError);
  EXPECT_NE(read_file(folder + "/summary.json", "file").find("\"cells\": 24"), std::string::npos);
  MPI_Barrier(world.handle());
  world.on_root([&] { std::filesystem::remove_all(folder); });
}

TEST(app_simulation, a_finer_mesh_follows_the_true_shape)
{
  const SwappingRun run(
      {text("Mesh/File=", RDMOOD_TESTS_FOLDER, "/runs/data/release_755742e/bend.geo"),
       "Initial state/Density=1", "Initial state/Pressure=1", "Boundary conditions/all/Type=wall",
       "Time/Final time=0.1"},
      {{1, 2}});
  EXPECT_EQ(run.summary.cells, 16U * 8);
  EXPECT_NEAR(run.summary.final_totals[0], 0.75 * M_PI, 1e-8);
  EXPECT_NEAR(run.summary.record.min_pressure, 1, 1e-12);
}

TEST(app_simulation, a_steady_run_ends_as_if_it_had_begun_on_its_last_mesh)
{
  std::vector<std::string> ramp{"Mesh/Cells=6, 4",
                                "Initial state/Density=1.4",
                                "Initial state/Velocity=2.5; -0.5",
                                "Initial state/Pressure=1",
                                "Boundary conditions/left, top/Type=inflow",
                                "Boundary conditions/right/Type=outflow",
                                "Boundary conditions/bottom/Type=wall",
                                "Time/Mode=steady",
                                "Time/Tolerance=1e-11"};
  const Summary swapped = SwappingRun(ramp, {{8, 1}}).summary;
  ramp.emplace_back("Mesh/Refinements=1");
  const Summary direct = SwappingRun(ramp, {}).summary;
  EXPECT_EQ(swapped.status, "finished");
  EXPECT_EQ(swapped.points, direct.points);
  EXPECT_NEAR(swapped.final_totals[0], direct.final_totals[0], 1e-9);
}
