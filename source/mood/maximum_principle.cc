#include <rdmood/base/instantiate.h>
#include <rdmood/mood/maximum_principle.h>

#include <limits>

namespace rdmood
{
namespace
{
template <int dim>
Slots slots_of(const DetectedVariables variables)
{
  if (variables == DetectedVariables::all)
    return (1U << (dim + 2)) - 1;
  return variables == DetectedVariables::density ? density_slot : density_slot | pressure_slot<dim>;
}
} // namespace

template <int dim, int degree>
MaximumPrinciple<dim, degree>::MaximumPrinciple(const Space<dim> &space,
                                                const BoundaryFaces<dim> &boundary,
                                                const DetectorSettings &settings)
    : space(space), boundary(boundary), settings(settings),
      detected(slots_of<dim>(settings.variables)),
      guarded(settings.contrast_limit > 0
                  ? detected & slots_of<dim>(DetectedVariables::density_and_pressure)
                  : 0),
      at_vertices(space.mesh.connectivity.n_vertices())
{
}

template <int dim, int degree>
void MaximumPrinciple<dim, degree>::set_bounds(const Field &old_primitives)
{
  constexpr double infinity = std::numeric_limits<double>::infinity();
  std::fill(at_vertices.begin(), at_vertices.end(), Range{filled(infinity), filled(-infinity)});

  const Connectivity<dim> &connectivity = space.mesh.connectivity;
  const Index n_cells = space.mesh.cells.size();
  for (Index cell = 0; cell < n_cells; ++cell)
  {
    const Range range =
        range_of<n_control_points(dim, degree)>(old_primitives.data(), space.points(cell));
    for (const Index vertex : connectivity.vertices(cell))
      at_vertices[vertex].include(range);
  }

  for (const auto &face : boundary.faces)
    for (int v = 0; v < dim && boundary.type(face) == BoundaryType::inflow; ++v)
    {
      const Record given = to_record(face.upcoming[v]);
      at_vertices[connectivity.vertices(face.cell)[face_vertex(dim, face.number, v)]].include(
          {given, given});
    }
}

RDMOOD_INSTANTIATE(MaximumPrinciple);
} // namespace rdmood
