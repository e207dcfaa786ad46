#include <rdmood/base/errors.h>
#include <rdmood/element/bernstein.h>
#include <rdmood/element/fe_simplex_bernstein.h>

#include <deal.II/base/polynomials_barycentric.h>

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
  if (dim == 2)
    dofs_per_object.push_back((degree - 1) * (degree - 2) / 2);
  return {dofs_per_object, dealii::ReferenceCells::get_simplex<dim>(), 1, degree,
          dealii::FiniteElementData<dim>::H1};
}
} // namespace

template <int dim>
FE_SimplexBernstein<dim>::FE_SimplexBernstein(const unsigned int degree)
    : dealii::FE_Poly<dim>(
          basis<dim>(degree), layout<dim>(degree),
          std::vector<bool>(n_control_points(dim, degree), false),
          std::vector<dealii::ComponentMask>(n_control_points(dim, degree), {1, true}))
{
}

template <int dim>
std::string FE_SimplexBernstein<dim>::get_name() const
{
  return text("FE_SimplexBernstein<", dim, ">(", this->degree, ")");
}

template <int dim>
std::unique_ptr<dealii::FiniteElement<dim>> FE_SimplexBernstein<dim>::clone() const
{
  return std::make_unique<FE_SimplexBernstein>(*this);
}

template class FE_SimplexBernstein<1>;
template class FE_SimplexBernstein<2>;
} // namespace rdmood
