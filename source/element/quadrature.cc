#include <rdmood/element/quadrature.h>

#include <deal.II/base/quadrature_lib.h>

#include <numeric>

namespace rdmood
{
template <int dim>
std::vector<QuadraturePoint> sampling_rule(const int degree)
{
  // Intervals are cheap, and their errors at jumps are compared with published figures.
  const int order = dim == 1 ? 12 : degree + 3;
  const dealii::QWitherdenVincentSimplex<dim> rule(order);
  const double measure = std::accumulate(rule.get_weights().begin(), rule.get_weights().end(), 0.);
  const Lattice lattice(dim, degree);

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
  }
  return points;
}

template std::vector<QuadraturePoint> sampling_rule<1>(int);
template std::vector<QuadraturePoint> sampling_rule<2>(int);
} // namespace rdmood
