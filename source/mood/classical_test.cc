#include <rdmood/mood/classical_test.h>

#include <limits>

namespace rdmood
{
namespace
{
template <int dim, int degree>
RecordOf<dim> cell_laplacian(CellGradients<dim, degree> &gradients, const Index cell)
{
  const auto variation = gradients.variation(cell);
  RecordOf<dim> sum{};
  for (int v = 0; v <= dim; ++v)
    sum += variation[v](gradients.slopes(cell)[v]);
  return sum;
}

/// The weak Laplacian at a vertex, for degree 1.
template <int dim, int degree>
RecordOf<dim> vertex_laplacian(CellGradients<dim, degree> &gradients, const Index vertex)
{
  const DistributedMesh<dim> &mesh = gradients.space.mesh;
  RecordOf<dim> sum{};
  double patch = 0;
  for (const Corner &corner : mesh.connectivity.around(vertex))
  {
    const CellGeometry<dim> geometry(mesh.cells[corner.cell]);
    sum -= gradients.mean(corner.cell)(geometry.normals[corner.vertex]);
    patch += geometry.measure / (dim + 1);
  }
  return sum / patch;
}
} // namespace

template <int dim, int degree>
bool ClassicalTest<dim, degree>::is_smooth(CellGradients<dim, degree> &gradients, const Index cell,
                                           const Slots slots)
{
  constexpr double infinity = std::numeric_limits<double>::infinity();
  const Connectivity<dim> &connectivity = gradients.space.mesh.connectivity;
  RangeOf<dim> curvature{filled<dim>(infinity), filled<dim>(-infinity)};
  const auto include = [&](const RecordOf<dim> &value) { curvature.include({value, value}); };
  for (const Index vertex : connectivity.vertices(cell))
    if constexpr (degree > 1)
      for (const Corner &corner : connectivity.around(vertex))
        include(cell_laplacian(gradients, corner.cell));
    else if (gradients.is_surrounded(vertex))
      include(vertex_laplacian(gradients, vertex));

  // Diot's case of negligible curvatures is the plateau test, which has been passed by now.
  const RecordOf<dim> least = larger(curvature.low, -curvature.high);
  const RecordOf<dim> most = larger(curvature.high, -curvature.low);
  const RecordOf<dim> noise = gradients.noise(cell, 2);
  const Slots are_smooth =
      positive_slots(smaller(smaller(least, most) - noise, 2 * least + noise - most));
  return (are_smooth & slots) == slots;
}

RDMOOD_INSTANTIATE_ALL(ClassicalTest);
} // namespace rdmood
