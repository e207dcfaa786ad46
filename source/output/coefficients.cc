#include <rdmood/output/coefficients.h>

namespace rdmood
{
template <int dim>
Coefficients<dim>::Coefficients(const CoefficientSettings &settings,
                                const Primitives<dim> &free_stream, const Space<dim> &space,
                                const BoundaryFaces<dim> &boundary, const BoundaryLoads<dim> &loads)
    : communicator(space.communicator), boundary(boundary), loads(loads), stream(free_stream),
      dynamic_pressure(0.5 * stream[0] * dot(vector_part(stream), vector_part(stream))),
      length(settings.reference_length), centre(to_vector<dim>(settings.moment_centre)),
      wall_faces(loads.names.size()), results(loads.names.size() + 1)
{
  for (const auto &face : boundary.faces)
    for (const std::size_t name : loads.names_of_patch[face.patch])
      wall_faces[name] += boundary.type(face) == BoundaryType::wall ? 1 : 0;
  communicator.reduce(wall_faces.data(), static_cast<int>(wall_faces.size()), MPI_SUM);
  if (std::all_of(wall_faces.begin(), wall_faces.end(), std::logical_not<>()))
    settings.origin.refuse("coefficients need a wall, but the case has none");
}

template <int dim>
void Coefficients<dim>::measure(const Field &state)
{
  const Vector<dim> downstream = 1 / norm(vector_part(stream)) * vector_part(stream);
  Vector<dim> upward{};
  if constexpr (dim == 2)
    upward = {{-downstream[1], downstream[0]}};
  const double unit = dynamic_pressure * std::pow(length, dim - 1);

  std::fill(results.begin(), results.end(), ForceCoefficients());
  for (const auto &face : boundary.faces)
  {
    if (boundary.type(face) != BoundaryType::wall)
      continue;
    const auto load = loads.load_on(face, state, stream[dim + 1], centre);
    const auto add_to = [&](ForceCoefficients &sum)
    {
      sum.lift += dot(load.force, upward) / unit;
      sum.drag += dot(load.force, downstream) / unit;
      sum.moment -= load.moment / (unit * length);
    };
    add_to(results.back());
    for (const std::size_t name : loads.names_of_patch[face.patch])
      add_to(results[name]);
  }
  static_assert(sizeof(ForceCoefficients) == 3 * sizeof(double));
  communicator.reduce(&results[0].lift, static_cast<int>(3 * results.size()), MPI_SUM);
}

template class Coefficients<1>;
template class Coefficients<2>;
} // namespace rdmood
