# A released header stays under its old path. Each pair here is an old path and today's.
set(moved_headers
  app/schedule.h output/schedule.h
  io/boundary_loads.h output/boundary_loads.h
  io/boundary_setup.h setup/boundary_setup.h
  io/checkpoint_file.h restart/checkpoint_file.h
  io/checkpoints.h restart/checkpoints.h
  io/csv.h output/csv.h
  io/exact_solution.h setup/exact_solution.h
  io/flow_formulas.h setup/flow_formulas.h
  io/formulas.h input/formulas.h
  io/msh_text.h mesh/formats/msh_text.h
  io/output_folder.h output/output_folder.h
  io/parameter_file.h input/parameter_file.h
  io/parameter_reader.h input/parameter_reader.h
  io/run_logs.h output/run_logs.h
  io/run_record.h output/run_record.h
  io/scheme_parameters.h input/scheme_parameters.h
  io/settings.h input/settings.h
  io/snapshots.h output/snapshots.h
  io/solution_csv.h output/solution_csv.h
  io/summary.h output/summary.h
  io/text.h input/text.h
  io/vtk_file.h output/vtk_file.h
  mesh/curving.h mesh/curving/shapes.h
  mesh/fitted_boundary.h mesh/curving/fitted_boundary.h
  mesh/fitted_surface.h mesh/curving/fitted_surface.h
  mesh/local_surface.h mesh/curving/local_surface.h
  mesh/mesh_bends.h mesh/curving/mesh_bends.h
  mesh/surface_shaper.h mesh/curving/surface_shaper.h
  mesh/unfolding.h mesh/curving/unfolding.h
  mesh/gmsh_file.h mesh/formats/gmsh_file.h)

set(RDMOOD_FORWARDING_DIR ${PROJECT_BINARY_DIR}/forwarding)
while(moved_headers)
  list(POP_FRONT moved_headers old_path new_path)
  file(CONFIGURE OUTPUT ${RDMOOD_FORWARDING_DIR}/rdmood/${old_path}
    CONTENT "#pragma once\n\n#include <rdmood/${new_path}>\n")
endwhile()
