#include <rdmood/base/errors.h>
#include <rdmood/element/bernstein.h>
#include <rdmood/element/fe_simplex_bernstein.h>

#include <deal.II/base/polynomials_barycentric.h>
#include <deal.II/lac/vector.h>

namespace rdmood
{
namespace
{
template <int dim>
dealii::BarycentricPolynomials<dim> basis(const int degree)
{
  if (degree < 1 || degree > max_degree)
    throw std::invalid_argument(text("There is no Bernstein element of degree ", degree, "."));

  const Lattice lattice(dim, degree);
  std::vector<dealii::BarycentricPolynomial<dim>> polynomials;
  for (int i = 0; i < lattice.size; ++i)
  {
    dealii::TableIndices<dim + 1> powers;
    for (int v = 0; v <= dim; ++v)
      powers[v] = lattice[i][v];
    polynomials.emplace_back(powers, bernstein::multinomial(lattice[i]));
  }
  return polynomials;
}

template <int dim>
dealii::FiniteElementData<dim> layout(const unsigned int degree)
{
  std::vector<unsigned int> dofs_per_object{1, degree - 1};
  if (dim >= 2)
    dofs_per_object.push_back((degree - 1) * (degree - 2) / 2);
  dofs_per_object.resize(dim + 1, 0);
  return {dofs_per_object, dealii::ReferenceCells::get_simplex<dim>(), 1, degree,
          dealii::FiniteElementData<dim>::H1};
}

template <int dim>
std::vector<dealii::Point<dim>> lagrange_points(const int degree)
{
  const Lattice lattice(dim, degree);
  std::vector<dealii::Point<dim>> points(lattice.size);
  for (int i = 0; i < lattice.size; ++i)
    for (int d = 0; d < dim; ++d)
      points[i][d] = bernstein::lagrange_point(lattice, i)[1 + d];
  return points;
}

[[noreturn]] void refuse_cubic_edges(const int dim, const std::string &task)
{
  throw std::logic_error(
      text("FE_SimplexBernstein<", dim, ">(3) cannot ", task,
           ": deal.II does not orient the two DoFs of its edges, so neighbouring cells would "
           "disagree. Use degree 1 or 2, or see CubicEdges in fe_simplex_bernstein.h."));
}
} // namespace

template <int dim>
FE_SimplexBernstein<dim>::FE_SimplexBernstein(const unsigned int degree, const CubicEdges edges)
    : dealii::FE_Poly<dim>(
          basis<dim>(degree), layout<dim>(degree),
          std::vector<bool>(n_control_points(dim, degree), false),
          std::vector<dealii::ComponentMask>(n_control_points(dim, degree), {1, true})),
      edges(edges), to_control(inverse(bernstein::to_lagrange(dim, degree, degree)))
{
  this->generalized_support_points = lagrange_points<dim>(degree);
  // deal.II takes a DoF with a support point for the value there, which holds at degree 1 only.
  if (degree == 1)
  {
    this->unit_support_points = lagrange_points<dim>(1);
    for (auto &points : this->unit_face_support_points)
      if constexpr (dim == 1)
        points.resize(1);
      else
        points = lagrange_points<dim - 1>(1);
  }
}

template <int dim>
std::string FE_SimplexBernstein<dim>::get_name() const
{
  return text("FE_SimplexBernstein<", dim, ">(", this->degree, ")");
}

template <int dim>
std::unique_ptr<dealii::FiniteElement<dim>> FE_SimplexBernstein<dim>::clone() const
{
  // Only here does an element learn of a DoFHandler. It must not throw yet: FESystem clones in a
  // task that drops exceptions, and then crashes.
  *is_cloned = true;
  return std::make_unique<FE_SimplexBernstein>(*this);
}

template <int dim>
dealii::UpdateFlags
FE_SimplexBernstein<dim>::requires_update_flags(const dealii::UpdateFlags flags) const
{
  if (has_cubic_edges() && edges == CubicEdges::refused && *is_cloned)
    refuse_cubic_edges(dim, "be evaluated for a DoFHandler");
  return dealii::FE_Poly<dim>::requires_update_flags(flags);
}

template <int dim>
void FE_SimplexBernstein<dim>::convert_generalized_support_point_values_to_dof_values(
    const std::vector<dealii::Vector<double>> &point_values, std::vector<double> &dof_values) const
{
  if (has_cubic_edges())
    refuse_cubic_edges(dim, "interpolate");
  dof_values.assign(to_control.rows, 0);
  for (int i = 0; i < to_control.rows; ++i)
    for (int j = 0; j < to_control.columns; ++j)
      dof_values[i] += to_control(i, j) * point_values[j][0];
}

template <int dim>
dealii::Point<dim - 1>
FE_SimplexBernstein<dim>::unit_face_support_point(const unsigned int index,
                                                  const unsigned int face) const
{
  if (has_cubic_edges())
    refuse_cubic_edges(dim, "interpolate boundary values");
  if (dim > 1 && this->degree == 2)
    throw std::logic_error(
        text(get_name(), " has no face support points, since an edge's DoF is not a value. For "
                         "boundary values, use an overload of interpolate_boundary_values from "
                         "rdmood/element/boundary_values.h, or project_boundary_values."));
  return this->degree == 1 ? this->get_unit_face_support_points(face)[index]
                           : dealii::Point<dim - 1>();
}

RDMOOD_INSTANTIATE_DIMS(FE_SimplexBernstein);
} // namespace rdmood
