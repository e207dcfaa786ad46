#include <rdmood/output/boundary_loads.h>
#include <rdmood/physics/numerical_flux.h>
#include <rdmood/setup/boundary_setup.h>

namespace rdmood
{
template <int dim>
BoundaryLoads<dim>::BoundaryLoads(const Space<dim> &space, const Gas<dim> &gas,
                                  const BoundaryFaces<dim> &boundary)
    : names_of_patch(space.mesh.patches.size()), space(space), gas(gas), boundary(boundary),
      basis(bernstein::to_lagrange(dim - 1, space.lattice.degree, space.lattice.degree)),
      to_control(inverse(basis)), weights(basis.rows, 0)
{
  for (int i = 0; i < basis.rows; ++i)
    for (int j = 0; j < basis.rows; ++j)
      weights[j] += to_control(i, j) / basis.rows;

  std::map<std::string, std::set<std::size_t>> patches_of;
  for (std::size_t patch = 0; patch < names_of_patch.size(); ++patch)
  {
    if (space.mesh.patches[patch].empty())
      patches_of[patch_name({})].insert(patch);
    for (const BoundaryGroup &group : space.mesh.patches[patch])
      patches_of[patch_name({group})].insert(patch);
  }
  for (const auto &[name, patches] : patches_of)
  {
    for (const std::size_t patch : patches)
      names_of_patch[patch].push_back(names.size());
    names.push_back(name);
  }

  extents.resize(names.size());
  for (const auto &face : boundary.faces)
    for (const std::size_t name : names_of_patch[face.patch])
    {
      (face.is_on_axis ? extents[name].axis : extents[name].off_axis) += face.measure;
      if (!face.is_on_axis && boundary.type(face) == BoundaryType::wall)
        extents[name].wall += face.measure;
    }
  static_assert(sizeof(Extent) == 3 * sizeof(double));
  if (!names.empty())
    space.communicator.reduce(&extents[0].wall, static_cast<int>(3 * names.size()), MPI_SUM);
}

template <int dim>
bool BoundaryLoads<dim>::has_walls() const
{
  for (std::size_t name = 0; name < names.size(); ++name)
    if (has_wall(name))
      return true;
  return false;
}

template <int dim>
double BoundaryLoads<dim>::weight_of(const typename BoundaryFaces<dim>::Face &face,
                                     const int point) const
{
  if (!space.mesh.is_revolved() || face.is_on_axis)
    return weights[point] * face.stretches[point] * face.measure;
  const Lattice lattice(dim - 1, space.lattice.degree);
  double weight = 0;
  for (int j = 0; j < lattice.size; ++j)
    weight += to_control(j, point) * face.weight.mean(lattice[j]) / lattice.size;
  return weight * face.stretches[point] * face.measure;
}

template <int dim>
Vector<dim> BoundaryLoads<dim>::net(Vector<dim> vector) const
{
  if (space.mesh.is_revolved())
    vector[dim - 1] = 0;
  return vector;
}

template <int dim>
State<dim> BoundaryLoads<dim>::value(const typename BoundaryFaces<dim>::Face &face, const int point,
                                     const FieldOf<dim> &state) const
{
  RecordOf<dim> sum{};
  for (int j = 0; j < basis.columns; ++j)
    sum += basis(point, j) * state[face.points[j]];
  return to_vector<dim + 2>(sum);
}

template <int dim>
double BoundaryLoads<dim>::pressure(const typename BoundaryFaces<dim>::Face &face, const int point,
                                    const State<dim> &inside) const
{
  if (boundary.type(face) != BoundaryType::wall)
    return gas.for_output(inside)[dim + 1];
  return dot(vector_part(wall_flux(gas, inside, face.normals[point])), face.normals[point]) +
         gas.least_pressure();
}

template <int dim>
void BoundaryLoads<dim>::add(const FieldOf<dim> &state, double *sums) const
{
  for (const auto &face : boundary.faces)
  {
    double measure = 0;
    double mass_flow = 0;
    double pressure_sum = 0;
    Vector<dim> force{};
    for (int i = 0; i < basis.rows; ++i)
    {
      const State<dim> inside = value(face, i, state);
      const double weight = weight_of(face, i);
      const double push = weight * pressure(face, i, inside);
      measure += weight;
      pressure_sum += push;
      force += net(push * face.normals[i]);
      if (boundary.type(face) != BoundaryType::wall)
        mass_flow += weight * upwind_flux(gas, inside, boundary.outside(face, i, inside, state),
                                          face.normals[i])[0];
    }
    for (const std::size_t name : names_of_patch[face.patch])
    {
      double *values = sums + n_values * name;
      values[0] += face.true_measure;
      values[1] += mass_flow;
      values[2] += is_axis(name) ? pressure_sum : face.true_measure * pressure_sum / measure;
      for (int d = 0; d < dim; ++d)
        values[3 + d] += force[d];
    }
  }
}

template <int dim>
typename BoundaryLoads<dim>::Load
BoundaryLoads<dim>::load_on(const typename BoundaryFaces<dim>::Face &face,
                            const FieldOf<dim> &state, const double reference,
                            const Position<dim> &centre) const
{
  Load load{};
  for (int i = 0; i < basis.rows; ++i)
  {
    const double push = weight_of(face, i) * (pressure(face, i, value(face, i, state)) - reference);
    const Vector<dim> force = net(push * face.normals[i]);
    // The force on a ring acts at its centre.
    const Position<dim> at =
        net(space.position(face.cell, space.lattice.row_point(face.number, 0, i)));
    load.force += force;
    load.moments += cross(in_space(at - centre), in_space(force));
  }
  load.moment = load.moments[2];
  return load;
}

template <int dim>
std::vector<typename BoundaryLoads<dim>::WallPoint>
BoundaryLoads<dim>::wall_points(const FieldOf<dim> &state) const
{
  std::vector<WallPoint> points;
  for (const auto &face : boundary.faces)
    for (int i = 0; boundary.type(face) == BoundaryType::wall && i < basis.rows; ++i)
      points.push_back({face.patch,
                        space.position(face.cell, space.lattice.row_point(face.number, 0, i)),
                        gas.for_output(value(face, i, state))[dim + 1]});

  points = space.communicator.gather(std::move(points));
  const auto key = [](const WallPoint &point)
  { return std::tie(point.patch, point.position.entries); };
  std::sort(points.begin(), points.end(),
            [&](const auto &a, const auto &b) { return key(a) < key(b); });
  points.erase(std::unique(points.begin(), points.end(),
                           [&](const auto &a, const auto &b) { return key(a) == key(b); }),
               points.end());
  return points;
}

template class BoundaryLoads<1>;
template class BoundaryLoads<2>;
template class BoundaryLoads<3>;
} // namespace rdmood
