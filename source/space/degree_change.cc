#include <rdmood/space/degree_change.h>
#include <rdmood/space/integrals.h>
#include <rdmood/space/owned_points.h>

namespace rdmood
{
template <int dim>
FieldOf<dim> change_degree(const Space<dim> &from, const FieldOf<dim> &state, const Space<dim> &to,
                           const Gas<dim> &gas)
{
  const int degree = to.lattice.degree;
  if (from.lattice.degree == degree)
    return state;
  const Table sample = bernstein::to_lagrange(dim, from.lattice.degree, degree);
  const Table interpolate = inverse(bernstein::to_lagrange(dim, degree, degree)) * sample;

  FieldOf<dim> result = to.make_field();
  for (Index cell = 0; cell < to.mesh.n_owned; ++cell)
    for (int i = 0; i < to.lattice.size; ++i)
    {
      // An interpolant of a lower degree can overshoot; the function's own values cannot.
      const State<dim> value = evaluate(from, state, cell, interpolate.entries[i]);
      result[to.points(cell)[i]] = to_record(
          gas.is_admissible(value) ? value : evaluate(from, state, cell, sample.entries[i]));
    }
  OwnedPointsOf<dim>(to).share(result);
  return result;
}

RDMOOD_INSTANTIATE_FUNCTION(change_degree);
} // namespace rdmood
