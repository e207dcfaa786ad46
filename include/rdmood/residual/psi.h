#pragma once

#include <rdmood/physics/characteristics.h>
#include <rdmood/space/batches.h>

namespace rdmood
{
/// The paper's blend of Rusanov's residual with its PSI limit, wave by wave.
template <int dim, int degree>
class Psi
{
public:
  using Values = Local<dim, degree>;

  /// The waves are those of each cell's mean state, along its velocity.
  Psi(const Gas<dim> &gas, const CellBatch<dim, degree> &cells, const Values &state);

  /// Takes Rusanov's spatial residual r and a guess v of the rate -dU/dt. Limits the space-time
  /// residual r - D v, and puts the spatial part back in r. The sum over the cell stays.
  void limit(const Values &rate, Values &residual) const;

private:
  Characteristics<dim, Pack> characteristics;
  Pack lumped_mass;
};
} // namespace rdmood
