#pragma once

#include <rdmood/mesh/distributed_mesh.h>

namespace rdmood
{
/// Sums of a mesh's coordinates and bends with scattered weights. Unlike a checksum, they can be
/// compared with a tolerance: they tell a moved vertex from a rounded one, however far from the
/// origin.
struct MeshSums
{
  template <int dim>
  explicit MeshSums(const DistributedMesh<dim> &mesh);

  bool agree_with(const std::vector<double> &others) const
  {
    return std::equal(values.begin(), values.end(), others.begin(), others.end(),
                      [&](const double a, const double b) { return std::abs(a - b) <= tolerance; });
  }

  std::vector<double> values;
  double tolerance;
};
} // namespace rdmood
