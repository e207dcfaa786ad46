#pragma once

#include <rdmood/mesh/distributed_mesh.h>

namespace rdmood
{
/// The cell with the smallest altitude. Where the wave speeds are even, it sets the step.
template <int dim>
struct WorstCell
{
  /// All ranks must call it, and get the same.
  explicit WorstCell(const DistributedMesh<dim> &mesh);

  /// One line for people, about a run of so many steps.
  std::string describe(double n_steps) const;

  Position<dim> centre;
  double altitude;

  /// The altitude over that of a regular simplex with the same mean edge.
  double quality;

  /// How many times as many steps a run takes as if all cells were such regular ones.
  double step_factor;
};
} // namespace rdmood
