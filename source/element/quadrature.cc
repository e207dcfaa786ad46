#include <rdmood/base/errors.h>
#include <rdmood/element/quadrature.h>

#include <deal.II/base/quadrature_lib.h>

#include <numeric>

namespace rdmood
{
namespace
{
/// Of deal.II's rules for tetrahedra. Its even one is exact to degree 10.
constexpr int highest_tetrahedron_order = 5;

void project_with(const Table &inverse_mass, QuadraturePoint &point)
{
  point.projection = {};
  for (int i = 0; i < inverse_mass.rows; ++i)
    for (int j = 0; j < inverse_mass.rows; ++j)
      point.projection[i] += inverse_mass(i, j) * point.weight * point.basis[j];
}

template <int dim>
std::vector<QuadraturePoint> make_rule(const int degree, const int order, const bool is_odd = true)
{
  const dealii::QWitherdenVincentSimplex<dim> rule(order, is_odd);
  const double measure = std::accumulate(rule.get_weights().begin(), rule.get_weights().end(), 0.);
  const Lattice lattice(dim, degree);
  const Table inverse_mass = inverse(bernstein::mass(dim, degree, degree));

  std::vector<QuadraturePoint> points(rule.size());
  for (unsigned int q = 0; q < rule.size(); ++q)
  {
    QuadraturePoint &point = points[q];
    point.coordinates[0] = 1;
    for (int d = 0; d < dim; ++d)
    {
      point.coordinates[1 + d] = rule.point(q)[d];
      point.coordinates[0] -= rule.point(q)[d];
    }
    point.weight = rule.weight(q) / measure;
    for (int i = 0; i < lattice.size; ++i)
      point.basis[i] = bernstein::value(lattice[i], point.coordinates);
    project_with(inverse_mass, point);
  }
  return points;
}
} // namespace

std::vector<QuadraturePoint> simplex_rule(const int dim, const int degree, const int order)
{
  if (dim == 0)
    return {{{1}, 1, {1}, {1}}};
  if (dim < 3)
    return dim == 1 ? make_rule<1>(degree, order) : make_rule<2>(degree, order);
  if (order > highest_tetrahedron_order)
    throw std::invalid_argument(text("There is no rule of order ", order, " for tetrahedra."));
  return make_rule<3>(degree, order);
}

std::vector<QuadraturePoint> curved_cell_rule(const int dim, const int degree)
{
  return dim < 3 ? simplex_rule(dim, degree, shape_order)
                 : make_rule<3>(degree, highest_tetrahedron_order, false);
}

void set_projection(std::vector<QuadraturePoint> &rule, const int n_basis)
{
  Table mass{n_basis, n_basis};
  for (const QuadraturePoint &point : rule)
    for (int i = 0; i < n_basis; ++i)
      for (int j = 0; j < n_basis; ++j)
        mass(i, j) += point.weight * point.basis[i] * point.basis[j];
  const Table inverse_mass = inverse(mass);
  for (QuadraturePoint &point : rule)
    project_with(inverse_mass, point);
}

template <int dim>
std::vector<QuadraturePoint> sampling_rule(const int degree)
{
  if (dim == 3)
    return make_rule<dim>(degree, highest_tetrahedron_order, degree < 3);
  // Intervals are cheap, and their errors at jumps are compared with published figures.
  return make_rule<dim>(degree, dim == 1 ? 12 : std::max(degree, 2) + 3);
}

template <int dim>
std::vector<QuadraturePoint> flux_rule(const int degree)
{
  return make_rule<dim>(degree, degree + 1);
}

RDMOOD_INSTANTIATE_FUNCTION(flux_rule);
RDMOOD_INSTANTIATE_FUNCTION(sampling_rule);
} // namespace rdmood
