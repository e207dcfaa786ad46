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
      weights(basis.rows, 0)
{
  const Table to_control = inverse(basis);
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
    return gas.primitives(inside)[dim + 1];
  return dot(vector_part(wall_flux(gas, inside, face.normals[point])), face.normals[point]);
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
      const double weight = weights[i] * face.stretches[i] * face.measure;
      const double push = weight * pressure(face, i, inside);
      measure += weight;
      pressure_sum += push;
      force += push * face.normals[i];
      if (boundary.type(face) != BoundaryType::wall)
        mass_flow += weight * upwind_flux(gas, inside, boundary.outside(face, i, inside, state),
                                          face.normals[i])[0];
    }
    for (const std::size_t name : names_of_patch[face.patch])
    {
      double *values = sums + n_values * name;
      values[0] += face.true_measure;
      values[1] += mass_flow;
      values[2] += face.true_measure * pressure_sum / measure;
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
    const double push = weights[i] * face.stretches[i] * face.measure *
                        (pressure(face, i, value(face, i, state)) - reference);
    load.force += push * face.normals[i];
    const Vector<dim> arm =
        space.position(face.cell, space.lattice.row_point(face.number, 0, i)) - centre;
    load.moments += push * cross(in_space(arm), in_space(face.normals[i]));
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
                        gas.primitives(value(face, i, state))[dim + 1]});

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
