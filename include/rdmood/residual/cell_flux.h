#pragma once

#include <rdmood/element/quadrature.h>
#include <rdmood/space/batches.h>

namespace rdmood
{
/// The flux in the cells of a batch as a polynomial F_h of the element's degree. Each scheme's
/// weak residual is its own distribution of the divergence, plus the inflow through the faces.
template <int dim, int degree>
class CellFlux
{
public:
  using Values = Local<dim, degree>;
  /// Control values of |K| div F_h.
  using Divergence = Local<dim, degree - 1>;

  /// Interpolates F(U_h) at the Lagrange points: of full order.
  void interpolate(const Gas<dim> &gas, const CellBatch<dim, degree> &cells, const Values &state);
  /// Projects F(U_h) from quadrature points, so that the weak residual is that rule's.
  void project(const Gas<dim> &gas, const CellBatch<dim, degree> &cells, const Values &state,
               const std::vector<QuadraturePoint> &rule);
  /// Takes F of the control values as control values: of second order, but fit for positivity.
  void from_control_values(const Gas<dim> &gas, const CellBatch<dim, degree> &cells,
                           const Values &state);

  /// Subtracts the integral of phi F_h . n over the cells' faces.
  void add_inflow(Values &residual) const;

  /// Control value i of F_h . normal, for the normal of any vertex.
  RDMOOD_INLINE State<dim, Pack> along_normal(const int vertex, const std::size_t i) const
  {
    if (vertex > 0)
      return along[vertex - 1][i];
    State<dim, Pack> rest{};
    for (const Values &other : along)
      rest -= other[i];
    return rest;
  }

  Divergence divergence;
  /// In a revolved cell, the control values of |K| (F_h - p_h I) . grad(girth): what the widening
  /// of the rings adds to the divergence.
  std::array < State<dim, Pack>, dim<3 ? n_control_points(dim, degree) : 0> widening;

private:
  void differentiate();

  /// Control values of F_h . normal, for the normals of the vertices 1 to dim.
  std::array<Values, dim> along;
};
} // namespace rdmood
