#include <rdmood/app/memory.h>
#include <rdmood/app/problem.h>
#include <rdmood/mesh/make_mesh.h>
#include <rdmood/mesh/worst_cell.h>
#include <rdmood/output/entropy_error.h>
#include <rdmood/setup/boundary_setup.h>
#include <rdmood/setup/source_setup.h>

#include <iomanip>

namespace rdmood
{
namespace
{
/// Refuses a mesh that is too large before it is refined or, for a box, even built.
template <int dim>
std::unique_ptr<DistributedMesh<dim>>
mesh_that_fits(const Settings &settings, const Communicator &communicator, std::ostream &log)
{
  const MemoryRoom available = available_memory(communicator);
  const auto review = [&](const double n_cells, const std::vector<std::string> &warnings)
  {
    const double n_points = estimated_points(settings, n_cells);
    const std::string size =
        text(settings.file_name, ": with ", settings.mesh.refinements, " refinement(s), ",
             settings.mesh.name(), " comes to ", n_cells, " cells and about ", n_points, " points");
    if (std::max(n_cells, n_points) > max_points)
      throw InputError(text(size, ". The limit is ", max_points, " of either."));
    if (estimated_bytes(settings, n_cells) > available.bytes)
      throw InputError(text(size, ", which need about ",
                            as_size(estimated_bytes(settings, n_cells)), " of memory. Only ",
                            as_size(available.bytes), " is available", available.limit, "."));
    for (const std::string &warning : warnings)
      log << "Warning: " << warning << std::endl;
  };
  MeshSettings wanted = settings.mesh;
  wanted.has_condition = named_in_conditions(settings);
  auto mesh = make_mesh<dim>(wanted, communicator, review, &log);
  release_freed_memory();
  return mesh;
}
} // namespace

template <int dim>
Problem<dim>::Problem(const Settings &settings, const Communicator &communicator, std::ostream &log)
    : settings(settings), gas(settings.material()), initial(settings, settings.initial),
      sources(make_sources<dim>(settings)), mesh(mesh_that_fits<dim>(settings, communicator, log)),
      conditions(match_boundaries(settings, *mesh)),
      exact(make_exact_solution(settings, *mesh, conditions)), space(*mesh, settings.scheme.degree),
      solver(*mesh, space, gas, settings.scheme, conditions, nullptr, sources)
{
  if (const std::string warning = solver.unresolved_source(); !warning.empty())
    log << "Warning: " << warning << std::endl;
  solver.rest();
  solver.set_state(project<dim>(
      space, gas, [&](const Position<dim> &x) { return initial(x, 0); },
      settings.scheme.initial_jumps));
  release_freed_memory();
}

template <int dim>
FlowFunction<dim> Problem<dim>::exact_flow() const
{
  FlowFunction<dim> flow;
  space.communicator.together([&] { flow = exact.at(flow_time()); });
  return flow;
}

template <int dim>
void Problem<dim>::check_exact_solution(const double time) const
{
  if (settings.exact.type == ExactType::formula)
    error_norms(space, gas, solver.state(), exact.at(time));
  if (!settings.exact.entropy.text.empty())
    entropy_error(settings, space, gas, solver.state(), time);
}

template <int dim>
void Problem<dim>::describe(std::ostream &out) const
{
  const auto is_curved = [&](const MeshCell<dim> &cell) { return mesh->shapes.count(cell.id) > 0; };
  const auto n_curved = static_cast<GlobalIndex>(space.communicator.sum(
      std::count_if(mesh->cells.begin(), mesh->cells.begin() + mesh->n_owned, is_curved)));
  out << settings.file_name << ": " << mesh->n_global
      << std::array{" intervals", " triangles", " tetrahedra"}[dim - 1]
      << (n_curved > 0 ? text(" (", n_curved, " curved)") : "")
      << (mesh->is_revolved() ? text(", ", symmetry_names[static_cast<int>(mesh->symmetry())]) : "")
      << ", degree " << space.lattice.degree << ", " << space.n_global << " points, "
      << space.communicator.size() << " rank(s), " << solver.n_lanes() << " SIMD lane(s)\n";

  std::vector<double> n_faces(mesh->patches.size(), 0);
  std::vector<double> n_off_axis = n_faces;
  for (const auto &face : solver.boundary().faces)
  {
    ++n_faces[face.patch];
    n_off_axis[face.patch] += face.is_on_axis ? 0 : 1;
  }
  for (std::vector<double> *counts : {&n_faces, &n_off_axis})
    space.communicator.reduce(counts->data(), static_cast<int>(counts->size()), MPI_SUM);

  for (std::size_t patch = 0; patch < n_faces.size(); ++patch)
    out << "  boundary '" << patch_name(mesh->patches[patch]) << "': "
        << (n_off_axis[patch] < n_faces[patch] && n_off_axis[patch] == 0
                ? "axis"
                : boundary_type_names[static_cast<int>(conditions[patch].type)])
        << ", " << static_cast<GlobalIndex>(n_faces[patch]) << " face(s)\n";

  const double n_steps = std::ceil(settings.final_time / solver.stable_step());
  if (dim > 1 && !settings.steady.is_on)
    out << "  " << WorstCell<dim>(*mesh).describe(n_steps) << '\n';
  if (settings.steady.is_on)
    out << "  steady: at most " << settings.steady.max_iterations << " iterations, and about ";
  else
    out << "  about " << n_steps << " steps at the initial wave speeds, and ";
  out << as_size(estimated_bytes(settings, static_cast<double>(mesh->n_global)) +
                 estimated_curved_bytes(settings, static_cast<double>(n_curved)))
      << " of memory" << std::endl;
}

template class Problem<1>;
template class Problem<2>;
template class Problem<3>;
} // namespace rdmood
