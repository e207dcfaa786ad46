#pragma once

#include <rdmood/element/boundary_values.h>
#include <rdmood/element/table.h>

#include <deal.II/fe/fe_poly.h>

#include <atomic>

namespace rdmood
{
/// deal.II does not orient the two DoFs on an edge of a cubic simplex, so a DoFHandler's space
/// would be discontinuous.
enum class CubicEdges
{
  /// Once the element is cloned, as a DoFHandler and an FESystem do, making FEValues of it throws.
  /// So does all that is built on FEValues, such as projection and DataOut.
  refused,
  /// The caller reorders what get_dof_indices returns, as number_points in space/numbering.h does,
  /// and calls nothing of deal.II's that gathers DoFs itself.
  oriented_by_caller
};

/// Continuous Bernstein polynomials on simplices, in the order of Lattice.
///
/// Above degree 1 a DoF is not a value, so there are only generalized support points.
template <int dim>
class FE_SimplexBernstein : public dealii::FE_Poly<dim>
{
public:
  explicit FE_SimplexBernstein(unsigned int degree, CubicEdges edges = CubicEdges::refused);

  std::string get_name() const override;
  std::unique_ptr<dealii::FiniteElement<dim>> clone() const override;
  dealii::UpdateFlags requires_update_flags(dealii::UpdateFlags flags) const override;

  void convert_generalized_support_point_values_to_dof_values(
      const std::vector<dealii::Vector<double>> &point_values,
      std::vector<double> &dof_values) const override;

  /// Throws above degree 1 and dimension 1, where deal.II would go on with a wrong value.
  dealii::Point<dim - 1> unit_face_support_point(unsigned int index,
                                                 unsigned int face = 0) const override;

private:
  bool has_cubic_edges() const { return dim > 1 && this->degree == 3; }

  CubicEdges edges;
  Table to_control;
  /// Shared with the clones, since assembly loops pair the original with a DoFHandler's indices.
  std::shared_ptr<std::atomic<bool>> is_cloned = std::make_shared<std::atomic<bool>>(false);
};
} // namespace rdmood
