#pragma once

#include <rdmood/residual/detail/pointwise_term.h>

namespace rdmood::test
{
/// The force -k rho u, and its work. This is the example of "Adding a term" in doc/architecture.md.
template <int dim>
class Friction : public PointwiseTerm<dim, Friction<dim>>
{
public:
  Friction(const Space<dim> &space, const Gas<dim> &, const BoundaryFaces<dim> &, const double k)
      : PointwiseTerm<dim, Friction>(space), k(k)
  {
  }

  RecordOf<dim> rate(const RecordOf<dim> &u, std::size_t /*sample*/) const
  {
    RecordOf<dim> change{};
    for (int d = 1; d <= dim; ++d)
    {
      change[d] = -k * u[d];
      change[dim + 1] -= k * u[d] * u[d] / u[0];
    }
    return change;
  }

  double fastest_rate(const FieldOf<dim> &) const override { return k; }

private:
  double k;
};
} // namespace rdmood::test
