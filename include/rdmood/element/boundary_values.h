#pragma once

#include <deal.II/fe/component_mask.h>
#include <deal.II/numerics/vector_tools_boundary.h>

namespace rdmood
{
using BoundaryFunctions = std::map<dealii::types::boundary_id, const dealii::Function<2> *>;
using BoundaryValues = std::map<dealii::types::global_dof_index, double>;
} // namespace rdmood

/// deal.II's templates of this name set each DoF to one value of the function, and no element can
/// change that. The DoF on a quadratic Bernstein edge depends on three values. A call prefers these
/// overloads, which get it right, and which hand all other elements on to the templates.
namespace dealii::VectorTools
{
void interpolate_boundary_values(const Mapping<2> &mapping, const DoFHandler<2> &dofs,
                                 const rdmood::BoundaryFunctions &functions,
                                 rdmood::BoundaryValues &values, const ComponentMask &mask = {});
void interpolate_boundary_values(const Mapping<2> &mapping, const DoFHandler<2> &dofs,
                                 types::boundary_id id, const Function<2> &function,
                                 rdmood::BoundaryValues &values, const ComponentMask &mask = {});
void interpolate_boundary_values(const DoFHandler<2> &dofs,
                                 const rdmood::BoundaryFunctions &functions,
                                 rdmood::BoundaryValues &values, const ComponentMask &mask = {});
void interpolate_boundary_values(const DoFHandler<2> &dofs, types::boundary_id id,
                                 const Function<2> &function, rdmood::BoundaryValues &values,
                                 const ComponentMask &mask = {});
void interpolate_boundary_values(const Mapping<2> &mapping, const DoFHandler<2> &dofs,
                                 const rdmood::BoundaryFunctions &functions,
                                 AffineConstraints<double> &constraints,
                                 const ComponentMask &mask = {});
void interpolate_boundary_values(const Mapping<2> &mapping, const DoFHandler<2> &dofs,
                                 types::boundary_id id, const Function<2> &function,
                                 AffineConstraints<double> &constraints,
                                 const ComponentMask &mask = {});
void interpolate_boundary_values(const DoFHandler<2> &dofs,
                                 const rdmood::BoundaryFunctions &functions,
                                 AffineConstraints<double> &constraints,
                                 const ComponentMask &mask = {});
void interpolate_boundary_values(const DoFHandler<2> &dofs, types::boundary_id id,
                                 const Function<2> &function,
                                 AffineConstraints<double> &constraints,
                                 const ComponentMask &mask = {});
} // namespace dealii::VectorTools
