#include <rdmood/base/errors.h>
#include <rdmood/residual/boundary_faces.h>

namespace rdmood
{
template <int dim>
BoundaryFaces<dim>::BoundaryFaces(const Space<dim> &space, const Gas<dim> &gas,
                                  std::vector<BoundaryCondition<dim>> conditions)
    : space(space), gas(gas), conditions(std::move(conditions)),
      points_per_face(n_control_points(dim - 1, space.lattice.degree))
{
  for (Index c = 0; c < space.mesh.n_owned; ++c)
  {
    first_face.push_back(faces.size());
    const MeshCell<dim> &cell = space.mesh.cells[c];
    for (int f = 0; f <= dim; ++f)
      if (cell.patches[f] != no_patch)
      {
        const CellGeometry<dim> geometry(cell);
        Face face{c,  f, cell.patches[f], geometry.face_measure(f), geometry.outer_normal(f),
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
          evaluate(face);
      });
}

template <int dim>
void BoundaryFaces<dim>::evaluate(Face &face) const
{
  const auto &outside = conditions[face.patch].outside;
  for (int i = 0; outside && i < points_per_face; ++i)
    face.given[i] = outside(space.position(face.cell, space.lattice.row_point(face.number, 0, i)),
                            current_time);
}

template <int dim>
void BoundaryFaces<dim>::set_time(const double time)
{
  if (time == current_time)
    return;
  current_time = time;
  try
  {
    for (Face &face : faces)
      if (conditions[face.patch].depends_on_time)
        evaluate(face);
  }
  catch (const InputError &error)
  {
    if (first_problem.empty())
      first_problem = error.what();
  }
}

template <int dim>
State<dim> BoundaryFaces<dim>::outside(const Face &face, const int i, const State<dim> &inside,
                                       const Field &state) const
{
  if (type(face) == BoundaryType::inflow)
    return gas.state(face.given[i]);

  // Waves that enter must come from somewhere. Taking them from the boundary value itself is
  // ill-posed; the cell's mean holds them steady.
  Record sum{};
  for (int j = 0; j < space.lattice.size; ++j)
    sum += state[space.points(face.cell)[j]];
  const State<dim> mean = (1. / space.lattice.size) * to_vector<dim + 2>(sum);

  Primitives<dim> w = gas.primitives(inside);
  const double speed = dot(vector_part(w), face.normal);
  if (speed >= gas.sound_speed(w))
    return inside;
  if (!conditions[face.patch].outside)
    return mean;
  if (speed < 0)
    w = gas.primitives(mean);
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
