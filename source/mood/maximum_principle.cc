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
  return variables == DetectedVariables::density ? density_slot : thermal_slots<dim>;
}
} // namespace

template <int dim, int degree>
MaximumPrinciple<dim, degree>::MaximumPrinciple(const Space<dim> &space,
                                                const BoundaryFaces<dim> &boundary,
                                                const DetectorSettings &settings)
    : space(space), boundary(boundary), settings(settings),
      detected(slots_of<dim>(settings.variables)),
      guarded(settings.contrast_limit > 0 ? detected & thermal_slots<dim> : 0), starts(1, 0),
      found_in(space.mesh.connectivity.n_vertices(), 0), at_vertices(found_in.size())
{
  for (Index vertex = 0; vertex < found_in.size(); ++vertex)
  {
    for (const Corner &corner : space.mesh.connectivity.around(vertex))
      around.insert(around.end(), space.points(corner.cell), space.points(corner.cell + 1));
    std::sort(around.begin() + starts.back(), around.end());
    around.erase(std::unique(around.begin() + starts.back(), around.end()), around.end());
    starts.push_back(around.size());
  }
  around.shrink_to_fit();
}

template <int dim, int degree>
void MaximumPrinciple<dim, degree>::set_bounds(const FieldOf<dim> &old_primitives)
{
  old = old_primitives.data();
  ++round;
  const Connectivity<dim> &connectivity = space.mesh.connectivity;
  for (const auto &face : boundary.faces)
    for (int v = 0; v < dim && boundary.type(face) == BoundaryType::inflow; ++v)
    {
      const RecordOf<dim> given = to_record(face.upcoming[v]);
      bounds_at(connectivity.vertices(face.cell)[face_vertex(dim, face.number, v)])
          .include({given, given});
    }
}

RDMOOD_INSTANTIATE_ALL(MaximumPrinciple);
} // namespace rdmood
