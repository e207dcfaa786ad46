#pragma once

#include <rdmood/residual/sources.h>

namespace rdmood
{
/// On all ranks: whether there is a gravity that does not pull along a periodic direction.
template <int dim>
bool has_potential(const DistributedMesh<dim> &mesh,
                   const typename SourceTerms<dim>::Term &gravity);

/// Keeps the energy of a closed box under constant gravity, with its potential part. Gravity works
/// on the momentum, but viscosity and lumping move mass besides. The heat of the gas pays for that,
/// wherever the density has changed.
template <int dim>
class PotentialEnergy
{
public:
  /// On all ranks. Null unless only the sources' rates can change the energy.
  static std::unique_ptr<PotentialEnergy>
  create(const Space<dim> &space, const Gas<dim> &gas, const SourceTerms<dim> &sources,
         const std::vector<BoundaryCondition<dim>> &conditions);

  PotentialEnergy(const Space<dim> &space, const Gas<dim> &gas, const Vector<dim> &gravity);

  void begin_step(const FieldOf<dim> &state) { before = state; }

  /// On all ranks. The state stays admissible.
  void end_step(FieldOf<dim> &state, Sources<dim> &sources, double start, double dt);

private:
  /// What the rates add in a unit of time, on this rank.
  double supply(Sources<dim> &sources, double time) const;

  const Space<dim> &space;
  Gas<dim> gas;
  /// The mean against each basis function, in the density's slot; and one in the energy's.
  FieldOf<dim> weights;
  FieldOf<dim> before;
};
} // namespace rdmood
