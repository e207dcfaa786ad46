// A program written for release 755742e. It must compile and pass as it is: only add to it.
// The two headers that bring in deal.II are slow to compile, and are in the main file alone.

#pragma once

#include <rdmood/app/command_line.h>
#include <rdmood/app/conclusion.h>
#include <rdmood/app/convergence.h>
#include <rdmood/app/libraries.h>
#include <rdmood/app/memory.h>
#include <rdmood/app/memory_limits.h>
#include <rdmood/app/mode.h>
#include <rdmood/app/problem.h>
#include <rdmood/app/progress.h>
#include <rdmood/app/run.h>
#include <rdmood/app/run_folder.h>
#include <rdmood/app/schedule.h>
#include <rdmood/app/steady_loop.h>
#include <rdmood/app/steady_table.h>
#include <rdmood/app/stop_requests.h>
#include <rdmood/app/stop_signals.h>
#include <rdmood/app/stopwatch.h>
#include <rdmood/app/time_loop.h>
#include <rdmood/base/communicator.h>
#include <rdmood/base/encoding.h>
#include <rdmood/base/errors.h>
#include <rdmood/base/files.h>
#include <rdmood/base/index_set.h>
#include <rdmood/base/instantiate.h>
#include <rdmood/base/jet.h>
#include <rdmood/base/large_vector.h>
#include <rdmood/base/number.h>
#include <rdmood/base/place.h>
#include <rdmood/base/record.h>
#include <rdmood/base/record_group.h>
#include <rdmood/base/simd.h>
#include <rdmood/base/vector.h>
#include <rdmood/element/bernstein.h>
#include <rdmood/element/control_net.h>
#include <rdmood/element/factored_mass.h>
#include <rdmood/element/lattice.h>
#include <rdmood/element/quadrature.h>
#include <rdmood/element/table.h>
#include <rdmood/input/formulas.h>
#include <rdmood/input/parameter_file.h>
#include <rdmood/input/parameter_reader.h>
#include <rdmood/input/scheme_parameters.h>
#include <rdmood/input/settings.h>
#include <rdmood/input/text.h>
#include <rdmood/mesh/axis.h>
#include <rdmood/mesh/bend.h>
#include <rdmood/mesh/box.h>
#include <rdmood/mesh/box_forest.h>
#include <rdmood/mesh/cell.h>
#include <rdmood/mesh/cell_map.h>
#include <rdmood/mesh/coarse_mesh.h>
#include <rdmood/mesh/connectivity.h>
#include <rdmood/mesh/curving.h>
#include <rdmood/mesh/distributed_mesh.h>
#include <rdmood/mesh/fitted_boundary.h>
#include <rdmood/mesh/fitted_surface.h>
#include <rdmood/mesh/forest.h>
#include <rdmood/mesh/formats/file_cells.h>
#include <rdmood/mesh/formats/geo_script.h>
#include <rdmood/mesh/formats/geo_size.h>
#include <rdmood/mesh/formats/gmsh_curves.h>
#include <rdmood/mesh/formats/gmsh_elements.h>
#include <rdmood/mesh/formats/gmsh_file.h>
#include <rdmood/mesh/formats/gmsh_model.h>
#include <rdmood/mesh/formats/gmsh_surfaces.h>
#include <rdmood/mesh/formats/mesh_file.h>
#include <rdmood/mesh/formats/msh_text.h>
#include <rdmood/mesh/formats/private_folder.h>
#include <rdmood/mesh/formats/su2_file.h>
#include <rdmood/mesh/lattice_paths.h>
#include <rdmood/mesh/local_surface.h>
#include <rdmood/mesh/make_mesh.h>
#include <rdmood/mesh/mesh_bends.h>
#include <rdmood/mesh/mesh_settings.h>
#include <rdmood/mesh/outer_faces.h>
#include <rdmood/mesh/partition.h>
#include <rdmood/mesh/periodicity.h>
#include <rdmood/mesh/raw_mesh.h>
#include <rdmood/mesh/refinement.h>
#include <rdmood/mesh/surface_shaper.h>
#include <rdmood/mesh/symmetry.h>
#include <rdmood/mesh/unfolding.h>
#include <rdmood/mesh/worst_cell.h>
#include <rdmood/mood/admissibility.h>
#include <rdmood/mood/candidate.h>
#include <rdmood/mood/cascade.h>
#include <rdmood/mood/cell_gradients.h>
#include <rdmood/mood/cell_levels.h>
#include <rdmood/mood/classical_test.h>
#include <rdmood/mood/convex_hull.h>
#include <rdmood/mood/detector.h>
#include <rdmood/mood/linearised_test.h>
#include <rdmood/mood/maximum_principle.h>
#include <rdmood/mood/mood_detector.h>
#include <rdmood/mood/mood_settings.h>
#include <rdmood/mood/precursors.h>
#include <rdmood/mood/steep_waves.h>
#include <rdmood/output/boundary_loads.h>
#include <rdmood/output/coefficients.h>
#include <rdmood/output/csv.h>
#include <rdmood/output/entropy_error.h>
#include <rdmood/output/output_folder.h>
#include <rdmood/output/run_logs.h>
#include <rdmood/output/run_record.h>
#include <rdmood/output/snapshots.h>
#include <rdmood/output/solution_csv.h>
#include <rdmood/output/summary.h>
#include <rdmood/output/vtk_file.h>
#include <rdmood/physics/characteristics.h>
#include <rdmood/physics/gas.h>
#include <rdmood/physics/isentropic_flow.h>
#include <rdmood/physics/numerical_flux.h>
#include <rdmood/physics/pressure_boundary.h>
#include <rdmood/physics/reference_flow.h>
#include <rdmood/physics/riemann_problem.h>
#include <rdmood/physics/stiffened_gas.h>
#include <rdmood/residual/boundary.h>
#include <rdmood/residual/boundary_faces.h>
#include <rdmood/residual/cell_flux.h>
#include <rdmood/residual/cell_schemes.h>
#include <rdmood/residual/cell_table.h>
#include <rdmood/residual/curved_cells.h>
#include <rdmood/residual/curved_jumps.h>
#include <rdmood/residual/flow_values.h>
#include <rdmood/residual/flux_correction.h>
#include <rdmood/residual/front.h>
#include <rdmood/residual/galerkin.h>
#include <rdmood/residual/jump.h>
#include <rdmood/residual/level.h>
#include <rdmood/residual/net_viscosity.h>
#include <rdmood/residual/psi.h>
#include <rdmood/residual/record_sweep.h>
#include <rdmood/residual/residual_settings.h>
#include <rdmood/residual/residuals.h>
#include <rdmood/residual/revolved_schemes.h>
#include <rdmood/residual/rusanov.h>
#include <rdmood/residual/scheme_name.h>
#include <rdmood/residual/sharpening.h>
#include <rdmood/residual/source_terms.h>
#include <rdmood/residual/sources.h>
#include <rdmood/residual/vertex_operators.h>
#include <rdmood/residual/weighted_mass.h>
#include <rdmood/restart/checkpoint_file.h>
#include <rdmood/restart/checkpoint_header.h>
#include <rdmood/restart/checkpoint_reader.h>
#include <rdmood/restart/checkpoint_writer.h>
#include <rdmood/restart/checkpoints.h>
#include <rdmood/restart/hdf5_file.h>
#include <rdmood/restart/mesh_sums.h>
#include <rdmood/restart/result.h>
#include <rdmood/restart/run_json.h>
#include <rdmood/restart/state_transfer.h>
#include <rdmood/setup/boundary_setup.h>
#include <rdmood/setup/exact_solution.h>
#include <rdmood/setup/flow_formulas.h>
#include <rdmood/setup/free_stream.h>
#include <rdmood/setup/source_setup.h>
#include <rdmood/space/batches.h>
#include <rdmood/space/degree_change.h>
#include <rdmood/space/exchange.h>
#include <rdmood/space/inner_face.h>
#include <rdmood/space/integrals.h>
#include <rdmood/space/jump_projection.h>
#include <rdmood/space/mapped_rule.h>
#include <rdmood/space/numbering.h>
#include <rdmood/space/owned_points.h>
#include <rdmood/space/prefetcher.h>
#include <rdmood/space/projection.h>
#include <rdmood/space/sampling.h>
#include <rdmood/space/space.h>
#include <rdmood/steady/linear_solver.h>
#include <rdmood/steady/linearisation.h>
#include <rdmood/steady/newton.h>
#include <rdmood/steady/point_graph.h>
#include <rdmood/steady/scaling.h>
#include <rdmood/steady/steady_detector.h>
#include <rdmood/steady/steady_residual.h>
#include <rdmood/steady/steady_solver.h>
#include <rdmood/stepping/deferred_correction.h>
#include <rdmood/stepping/euler_stage.h>
#include <rdmood/stepping/galerkin_rate.h>
#include <rdmood/stepping/scheme_settings.h>
#include <rdmood/stepping/shu_osher_form.h>
#include <rdmood/stepping/solver.h>
#include <rdmood/stepping/ssp_runge_kutta.h>
#include <rdmood/stepping/steady_progress.h>
#include <rdmood/stepping/stepper.h>
#include <rdmood/stepping/updated_state.h>

#include <gtest/gtest.h>

#include <fstream>
#include <numeric>
#include <sstream>

namespace released
{
using namespace rdmood;

using Assignments = std::vector<std::string>;

inline Assignments operator+(Assignments first, const Assignments &second)
{
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

inline std::string written(const std::string &path, const std::string &content)
{
  std::ofstream(path) << content;
  return path;
}

/// A linear density drifts through the unit square, which every degree represents exactly.
inline const Assignments drift{"Initial state/Density=2 + x",
                               "Initial state/Velocity=1; 0",
                               "Initial state/Pressure=1",
                               "Boundary conditions/all/Type=inflow",
                               "Boundary conditions/all/Density=2 + x - t",
                               "Exact solution/Type=formula",
                               "Exact solution/Density=2 + x - t",
                               "Time/Final time=0.2"};
inline const Assignments square = drift + Assignments{"Mesh/Cells=4, 3"};
inline const Assignments cube =
    drift + Assignments{"Mesh/Cells=2, 1, 1", "Initial state/Velocity=1; 0; 0"};
/// The divergence of its flux.
inline const State<2> drift_rate{{1, 1, 0, 0.5}};

/// A supersonic flow is heated. Its fluxes of mass, momentum and energy are 3, 10 and 24 + x.
inline const Assignments heated{"Mesh/Cells=8",
                                "Sources/Energy=1",
                                "Initial state/Density=1",
                                "Initial state/Velocity=3",
                                "Initial state/Pressure=1",
                                "Boundary conditions/left/Type=inflow",
                                "Boundary conditions/right/Type=outflow",
                                "Time/Mode=steady"};

/// A quarter of the ring between the radii 1 and 2, in 8 triangles.
inline std::string ring_script()
{
  return written("ring.geo", "Point(1) = {0, 0, 0}; Point(2) = {1, 0, 0}; Point(3) = {2, 0, 0};\n"
                             "Point(4) = {0, 2, 0}; Point(5) = {0, 1, 0};\n"
                             "Line(1) = {2, 3}; Circle(2) = {3, 1, 4};\n"
                             "Line(3) = {4, 5}; Circle(4) = {5, 1, 2};\n"
                             "Curve Loop(1) = {1:4}; Plane Surface(1) = {1};\n"
                             "Transfinite Curve{1, 3} = 2; Transfinite Curve{2, 4} = 5;\n"
                             "Transfinite Surface{1};\n");
}
inline constexpr double ring_area = 0.75 * M_PI;

/// Each test has an output folder of its own.
inline Settings settings_of(const Assignments &assignments)
{
  ParameterFile file(written("case.prm", "subsection Output\nset CSV = true\nend\n"));
  file.override_with(text("Output/Directory=results/",
                          testing::UnitTest::GetInstance()->current_test_info()->name()));
  for (const std::string &assignment : assignments)
    file.override_with(assignment);
  return read_settings(file, Communicator());
}

template <int dim>
struct Case
{
  explicit Case(const Assignments &assignments) : settings(settings_of(assignments)) {}

  const Communicator world;
  std::ostringstream log;
  const Settings settings;
  Problem<dim> problem{settings, world, log};
  const Space<dim> &space = problem.space;
  const Gas<dim> &gas = problem.gas;
  const FieldOf<dim> &state = problem.solver.state();
};

template <int n>
testing::AssertionResult is_near(const Vector<n> &a, const Vector<n> &b,
                                 const double tolerance = 1e-11)
{
  for (int i = 0; i < n; ++i)
    if (!(std::abs(a[i] - b[i]) <= tolerance))
      return testing::AssertionFailure() << "entry " << i << " is " << a[i] << ", not " << b[i];
  return testing::AssertionSuccess();
}

/// The sum over all control points, so that it keeps a NaN.
template <int dim>
double gap(const Space<dim> &space, const FieldOf<dim> &a, const FieldOf<dim> &b)
{
  double sum = 0;
  for (Index point = 0; point < space.n_points; ++point)
    sum += norm(to_vector<dim + 2>(a[point] - b[point]));
  return sum;
}

inline void expect_heated_flow(const Space<1> &space, const FieldOf<1> &state)
{
  const Gas<1> air(1.4);
  const State<1> u = PointSampler<1>(space, {{{0.5}}}).own_share(0, state);
  EXPECT_TRUE(is_near(air.flux(u, air.primitives(u), {{1}}), {{3, 10, 24.5}}, 1e-4));
}
} // namespace released
