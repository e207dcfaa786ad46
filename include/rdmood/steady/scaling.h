#pragma once

#include <rdmood/physics/gas.h>
#include <rdmood/space/space.h>

namespace rdmood
{
/// Frees changes and residuals of the units, the cells' sizes and the local state. A scaled
/// residual is the scaled change in an explicit step of CFL number one.
template <int dim>
class Scaling
{
public:
  explicit Scaling(const Space<dim> &space);
  void follow(const Gas<dim> &gas, const FieldOf<dim> &state);

  /// The size of each variable, and the inverse size of its residual.
  FieldOf<dim> sizes;
  FieldOf<dim> weights;

private:
  /// |C| over the spacing of the control points.
  std::vector<double> areas;
};
} // namespace rdmood
