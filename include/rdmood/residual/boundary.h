#pragma once

#include <rdmood/residual/boundary_faces.h>

namespace rdmood
{
/// The integral of phi times the numerical flux over boundary faces, which completes the cells'
/// weak residuals.
template <int dim, int degree>
class Boundary
{
public:
  Boundary(const Space<dim> &space, const Gas<dim> &gas, const BoundaryFaces<dim> &faces)
      : space(space), gas(gas), boundary(faces)
  {
  }

  /// For Galerkin and PSI cells: the flux is interpolated at the Lagrange points.
  void add_high_order(const std::vector<Index> &faces, const FieldOf<dim> &state,
                      const double factor, FieldOf<dim> &residual) const
  {
    add(true, faces, state, factor, residual);
  }

  /// For convex levels: each control value has a first-order flux of its own.
  void add_convex(const std::vector<Index> &faces, const FieldOf<dim> &state, const double factor,
                  FieldOf<dim> &residual) const
  {
    add(false, faces, state, factor, residual);
  }

private:
  void add(bool high_order, const std::vector<Index> &faces, const FieldOf<dim> &state,
           double factor, FieldOf<dim> &residual) const;

  const Space<dim> &space;
  Gas<dim> gas;
  const BoundaryFaces<dim> &boundary;
};
} // namespace rdmood
