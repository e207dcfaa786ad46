#include <rdmood/element/boundary_values.h>
#include <rdmood/element/fe_simplex_bernstein.h>

#include <deal.II/base/function.h>
#include <deal.II/dofs/dof_accessor.h>
#include <deal.II/fe/mapping.h>
#include <deal.II/lac/affine_constraints.h>
#include <deal.II/lac/vector.h>

namespace rdmood
{
namespace
{
bool has_quadratic_bernstein(const dealii::FiniteElement<2> &element)
{
  if (dynamic_cast<const FE_SimplexBernstein<2> *>(&element) != nullptr)
    return element.degree == 2;
  for (unsigned int i = 0; i < element.n_base_elements(); ++i)
    if (&element.base_element(i) != &element && has_quadratic_bernstein(element.base_element(i)))
      return true;
  return false;
}

bool is_on_face(const dealii::Point<2> &point, const unsigned int face)
{
  const std::array<double, 3> distances{point[1], 1 - point[0] - point[1], point[0]};
  return distances.at(face) < 1e-12;
}

void interpolate_on_face(const dealii::Mapping<2> &mapping,
                         const dealii::DoFHandler<2>::active_cell_iterator &cell,
                         const unsigned int face, const dealii::Function<2> &function,
                         BoundaryValues &values, const dealii::ComponentMask &mask)
{
  const dealii::FiniteElement<2> &element = cell->get_fe();
  const auto &points = element.get_generalized_support_points();
  // The function need not exist off the face, and the face's DoFs do not depend on it there.
  std::vector<dealii::Vector<double>> samples(points.size(),
                                              dealii::Vector<double>(element.n_components()));
  for (std::size_t i = 0; i < points.size(); ++i)
    if (is_on_face(points[i], face))
    {
      const dealii::Point<2> x = mapping.transform_unit_to_real_cell(cell, points[i]);
      // A scalar function need not have vector_value, nor a vector function value.
      if (element.n_components() == 1)
        samples[i][0] = function.value(x);
      else
        function.vector_value(x, samples[i]);
    }

  std::vector<double> coefficients(element.n_dofs_per_cell());
  element.convert_generalized_support_point_values_to_dof_values(samples, coefficients);
  std::vector<dealii::types::global_dof_index> indices(element.n_dofs_per_cell());
  cell->get_dof_indices(indices);
  for (unsigned int i = 0; i < element.n_dofs_per_face(face); ++i)
  {
    const unsigned int dof = element.face_to_cell_index(i, face);
    if (mask[element.get_nonzero_components(dof).first_selected_component()])
      values[indices[dof]] = coefficients[dof];
  }
}
} // namespace
} // namespace rdmood

namespace dealii::VectorTools
{
void interpolate_boundary_values(const Mapping<2> &mapping, const DoFHandler<2> &dofs,
                                 const rdmood::BoundaryFunctions &functions,
                                 rdmood::BoundaryValues &values, const ComponentMask &mask)
{
  bool needs_conversion = false;
  for (unsigned int i = 0; i < dofs.get_fe_collection().size(); ++i)
    needs_conversion = needs_conversion || rdmood::has_quadratic_bernstein(dofs.get_fe(i));
  if (!needs_conversion)
  {
    interpolate_boundary_values<2, 2, double>(mapping, dofs, functions, values, mask);
    return;
  }

  for (const auto &cell : dofs.active_cell_iterators())
    for (const unsigned int face : cell->face_indices())
    {
      const auto entry = functions.find(cell->face(face)->boundary_id());
      if (!cell->is_artificial() && entry != functions.end())
        rdmood::interpolate_on_face(mapping, cell, face, *entry->second, values, mask);
    }
}

void interpolate_boundary_values(const Mapping<2> &mapping, const DoFHandler<2> &dofs,
                                 const types::boundary_id id, const Function<2> &function,
                                 rdmood::BoundaryValues &values, const ComponentMask &mask)
{
  interpolate_boundary_values(mapping, dofs, {{id, &function}}, values, mask);
}

void interpolate_boundary_values(const DoFHandler<2> &dofs,
                                 const rdmood::BoundaryFunctions &functions,
                                 rdmood::BoundaryValues &values, const ComponentMask &mask)
{
  const Mapping<2> &linear = get_default_linear_mapping(dofs.get_triangulation());
  interpolate_boundary_values(linear, dofs, functions, values, mask);
}

void interpolate_boundary_values(const DoFHandler<2> &dofs, const types::boundary_id id,
                                 const Function<2> &function, rdmood::BoundaryValues &values,
                                 const ComponentMask &mask)
{
  interpolate_boundary_values(dofs, {{id, &function}}, values, mask);
}

void interpolate_boundary_values(const Mapping<2> &mapping, const DoFHandler<2> &dofs,
                                 const rdmood::BoundaryFunctions &functions,
                                 AffineConstraints<double> &constraints, const ComponentMask &mask)
{
  // As in deal.II, a DoF that is constrained already stays as it is.
  rdmood::BoundaryValues values;
  interpolate_boundary_values(mapping, dofs, functions, values, mask);
  for (const auto &[dof, value] : values)
    if (constraints.can_store_line(dof) && !constraints.is_constrained(dof))
    {
      constraints.add_line(dof);
      constraints.set_inhomogeneity(dof, value);
    }
}

void interpolate_boundary_values(const Mapping<2> &mapping, const DoFHandler<2> &dofs,
                                 const types::boundary_id id, const Function<2> &function,
                                 AffineConstraints<double> &constraints, const ComponentMask &mask)
{
  interpolate_boundary_values(mapping, dofs, {{id, &function}}, constraints, mask);
}

void interpolate_boundary_values(const DoFHandler<2> &dofs,
                                 const rdmood::BoundaryFunctions &functions,
                                 AffineConstraints<double> &constraints, const ComponentMask &mask)
{
  const Mapping<2> &linear = get_default_linear_mapping(dofs.get_triangulation());
  interpolate_boundary_values(linear, dofs, functions, constraints, mask);
}

void interpolate_boundary_values(const DoFHandler<2> &dofs, const types::boundary_id id,
                                 const Function<2> &function,
                                 AffineConstraints<double> &constraints, const ComponentMask &mask)
{
  interpolate_boundary_values(dofs, {{id, &function}}, constraints, mask);
}
} // namespace dealii::VectorTools
