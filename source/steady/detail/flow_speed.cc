#include <rdmood/steady/detail/flow_speed.h>

namespace rdmood
{
template <int dim>
SlowFlow<dim> slow_flow_of(const Communicator &communicator, const Gas<dim> &gas,
                           const BoundaryFaces<dim> &boundary, const bool has_sources)
{
  double mach = 0;
  double lowest = INFINITY;
  double highest = 0;
  double stiffness = INFINITY;
  for (const auto &face : boundary.faces)
    for (int v = 0; v < dim && boundary.type(face) != BoundaryType::wall &&
                    boundary.conditions[face.patch].outside;
         ++v)
    {
      const Primitives<dim> &w = face.given[v];
      const double sound = gas.sound_speed(w);
      if (boundary.type(face) == BoundaryType::inflow)
        mach = std::max(mach, norm(vector_part(w)) / sound);
      lowest = std::min(lowest, w[dim + 1]);
      highest = std::max(highest, w[dim + 1]);
      stiffness = std::min(stiffness, w[0] * sound * sound);
    }
  lowest = communicator.min(lowest);
  highest = communicator.max(highest);
  stiffness = communicator.min(stiffness);
  mach = communicator.max(mach);
  if (highest > lowest)
    mach = std::max(mach, std::sqrt(2 * (highest - lowest) / stiffness));
  if (has_sources || mach == 0)
    return {};
  return {gas, std::max(mach, SlowFlow<dim>::least_mach), 0.5 * (lowest + highest)};
}

RDMOOD_INSTANTIATE_FUNCTION(slow_flow_of);
} // namespace rdmood
