#pragma once

#include <deal.II/fe/fe_poly.h>

namespace rdmood
{
/// Continuous Bernstein polynomials on intervals and triangles, in the order of Lattice.
///
/// deal.II 9.4 does not orient the two DoFs of a cubic edge. Take DoF indices from
/// number_points in space/numbering.h, which does.
template <int dim>
class FE_SimplexBernstein : public dealii::FE_Poly<dim>
{
public:
  explicit FE_SimplexBernstein(unsigned int degree);

  std::string get_name() const override;
  std::unique_ptr<dealii::FiniteElement<dim>> clone() const override;
};
} // namespace rdmood
