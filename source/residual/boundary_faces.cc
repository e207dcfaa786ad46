#include <rdmood/base/errors.h>
#include <rdmood/residual/boundary_faces.h>
#include <rdmood/space/integrals.h>

namespace rdmood
{
template <int dim>
BoundaryFaces<dim>::BoundaryFaces(const Space<dim> &space, const Gas<dim> &gas,
                                  std::vector<BoundaryCondition<dim>> conditions)
    : space(space), gas(gas), conditions(std::move(conditions)),
      points_per_face(n_control_points(dim - 1, space.lattice.degree))
{
  const int degree = space.lattice.degree;
  to_lagrange = bernstein::to_lagrange(dim, degree, degree);
  for (int v = 0; v <= dim; ++v)
    partials[v] =
        bernstein::to_lagrange(dim, degree - 1, degree) * bernstein::partial(dim, degree, v);

  for (Index c = 0; c < space.mesh.n_owned; ++c)
  {
    first_face.push_back(faces.size());
    const MeshCell<dim> &cell = space.mesh.cells[c];
    for (int f = 0; f <= dim; ++f)
      if (cell.patches[f] != no_patch)
      {
        const CellGeometry<dim> geometry(cell);
        Face face{c,  f, cell.patches[f], geometry.face_measure(f), geometry.outer_normal(f), {},
                  {}, {}};
        for (int i = 0; i < points_per_face; ++i)
          face.points[i] = space.points(c)[space.lattice.row_point(f, 0, i)];
        all.push_back(faces.size());
        faces.push_back(face);
      }
  }
  first_face.push_back(faces.size());

  space.communicator.together(
      [&]
      {
        for (Face &face : faces)
        {
          evaluate(face, 0, face.given.data(), points_per_face);
          std::copy_n(face.given.begin(), dim, face.upcoming.begin());
        }
      });
}

template <int dim>
void BoundaryFaces<dim>::evaluate(const Face &face, const double time, Primitives<dim> *values,
                                  const int count) const
{
  const auto &outside = conditions[face.patch].outside;
  for (int i = 0; outside && i < count; ++i)
    values[i] =
        outside(space.position(face.cell, space.lattice.row_point(face.number, 0, i)), time);
}

template <int dim>
void BoundaryFaces<dim>::set_time(const double time)
{
  if (time != current_time)
    update_unsteady([&](Face &face) { evaluate(face, time, face.given.data(), points_per_face); });
  current_time = time;
}

template <int dim>
void BoundaryFaces<dim>::set_end_time(const double time)
{
  update_unsteady([&](Face &face) { evaluate(face, time, face.upcoming.data(), dim); });
}

template <int dim>
template <typename Update>
void BoundaryFaces<dim>::update_unsteady(const Update &update)
{
  try
  {
    for (Face &face : faces)
      if (conditions[face.patch].depends_on_time)
        update(face);
  }
  catch (const InputError &error)
  {
    if (first_problem.empty())
      first_problem = error.what();
  }
}

template <int dim>
State<dim> BoundaryFaces<dim>::further_in(const Face &face, const int i, const Field &state) const
{
  const CellGeometry<dim> geometry(space.mesh.cells[face.cell]);
  const Vector<dim> step = -geometry.altitude(face.number) / space.lattice.degree * face.normal;
  const int point = space.lattice.row_point(face.number, 0, i);
  std::array<double, max_control_points> weights = to_lagrange.entries[point];
  for (int v = 0; v <= dim; ++v)
    for (int j = 0; j < space.lattice.size; ++j)
      weights[j] += dot(geometry.gradient(v), step) * partials[v](point, j);
  const State<dim> value = rdmood::evaluate(space, state, face.cell, weights);
  if (gas.is_admissible(value))
    return value;

  // A slope can overshoot at a shock; the cell's mean cannot.
  weights.fill(1. / space.lattice.size);
  return rdmood::evaluate(space, state, face.cell, weights);
}

template <int dim>
State<dim> BoundaryFaces<dim>::outside(const Face &face, const int i, const State<dim> &inside,
                                       const Field &state) const
{
  if (type(face) == BoundaryType::inflow)
    return gas.state(face.given[i]);

  Primitives<dim> w = gas.primitives(inside);
  const double speed = dot(vector_part(w), face.normal);
  if (speed >= gas.sound_speed(w))
    return inside;
  // Waves that enter must come from somewhere. Taking them from the boundary value itself is
  // ill-posed; the state further in holds them steady.
  if (!conditions[face.patch].outside)
    return further_in(face, i, state);
  if (speed < 0)
    w = gas.primitives(further_in(face, i, state));
  w[dim + 1] = face.given[i][dim + 1];
  return gas.state(w);
}

template <int dim>
double BoundaryFaces<dim>::fastest_rate() const
{
  double rate = 0;
  for (const Face &face : faces)
    for (int i = 0; type(face) == BoundaryType::inflow && i < points_per_face; ++i)
      rate = std::max(rate, gas.wave_speed(face.given[i]) / space.spacing[face.points[i]]);
  return rate;
}

template <int dim>
void BoundaryFaces<dim>::find(const std::vector<Index> &cells, std::vector<Index> &numbers) const
{
  for (const Index cell : cells)
    for (Index face = first_face[cell]; face < first_face[cell + 1]; ++face)
      numbers.push_back(face);
}

template class BoundaryFaces<1>;
template class BoundaryFaces<2>;
} // namespace rdmood
