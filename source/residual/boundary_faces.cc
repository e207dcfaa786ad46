#include <rdmood/base/place.h>
#include <rdmood/physics/numerical_flux.h>
#include <rdmood/physics/pressure_boundary.h>
#include <rdmood/residual/boundary_faces.h>
#include <rdmood/space/integrals.h>
#include <rdmood/space/mapped_rule.h>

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
  to_face_lagrange = bernstein::to_lagrange(dim - 1, degree, degree);
  for (int v = 0; v <= dim; ++v)
    partials[v] =
        bernstein::to_lagrange(dim, degree - 1, degree) * bernstein::partial(dim, degree, v);

  const std::vector<QuadraturePoint> rule = curved_face_rule(space);
  for (Index c = 0; c < space.mesh.n_owned; ++c)
  {
    first_face.push_back(faces.size());
    for (int f = 0; f <= dim; ++f)
      if (space.mesh.cells[c].patches[f] != no_patch)
      {
        all.push_back(faces.size());
        faces.push_back(make_face(c, f, rule));
      }
  }
  first_face.push_back(faces.size());

  const Lattice lattice(dim - 1, degree);
  const Table to_control = inverse(to_face_lagrange);
  for (Face &face : faces)
    for (int i = 0; i < points_per_face; ++i)
      for (int j = 0; j < points_per_face; ++j)
        face.weights[i] += to_control(j, i) * (face.is_on_axis ? 1 : face.weight.mean(lattice[j])) *
                           face.stretches[i] * face.measure / points_per_face;

  space.communicator.together(
      [&]
      {
        for (Face &face : faces)
        {
          if (const auto &backflow = this->conditions[face.patch].backflow)
          {
            bernstein::Barycentric centre{};
            std::fill_n(centre.begin(), dim + 1, 1. / (dim + 1));
            const Primitives<dim> w = backflow(space.mesh.map(face.cell).position(centre));
            face.entropy = gas.entropy(w[0], w[dim + 1]);
          }
          evaluate(face, 0, face.given.data(), points_per_face);
          std::copy_n(face.given.begin(), dim, face.upcoming.begin());
        }
      });
}

template <int dim>
typename BoundaryFaces<dim>::Face
BoundaryFaces<dim>::make_face(const Index cell, const int number,
                              const std::vector<QuadraturePoint> &rule) const
{
  const CellMap<dim> map = space.mesh.map(cell);
  const CellGeometry<dim> flat = space.flat_geometry(cell);
  Face face{cell,
            number,
            map.cell.patches[number],
            flat.face_measure(number),
            flat.outer_normal(number),
            {},
            {},
            {}};
  for (int i = 0; i < points_per_face; ++i)
    face.points[i] = space.points(cell)[space.lattice.row_point(number, 0, i)];
  face.normals.fill(face.normal);
  face.stretches.fill(1);
  face.weight = map.chord_weight().on_face(number);
  face.is_on_axis = space.mesh.is_on_axis(cell, number);
  face.is_curved = map.is_curved() && !face.is_on_axis;
  face.true_measure = face.is_curved || face.is_on_axis ? 0 : face.measure * face.weight.mean({});
  if (!face.is_curved)
    return face;

  // With the L2 projection of the normal, a uniform flux is integrated exactly.
  const auto chord_weight = [&](const QuadraturePoint &point)
  { return weight_at(map.symmetry, map.cell.position(on_face(dim, number, point.coordinates))); };
  std::vector<QuadraturePoint> weighted = rule;
  for (QuadraturePoint &point : weighted)
    point.weight *= chord_weight(point) / face.weight.mean({});
  if (space.mesh.is_revolved())
    set_projection(weighted, points_per_face);

  face.normals = {};
  for (const QuadraturePoint &point : weighted)
  {
    const Vector<dim> area = 1 / chord_weight(point) * area_vector(map, number, point.coordinates);
    face.true_measure += point.weight * face.weight.mean({}) * norm(area);
    for (int i = 0; i < points_per_face; ++i)
      for (int j = 0; j < points_per_face; ++j)
        face.normals[i] += to_face_lagrange(i, j) * point.projection[j] * area;
  }
  for (int i = 0; i < points_per_face; ++i)
  {
    face.stretches[i] = norm(face.normals[i]) / face.measure;
    face.normals[i] = 1 / norm(face.normals[i]) * face.normals[i];
  }
  return face;
}

template <int dim>
void BoundaryFaces<dim>::evaluate(const Face &face, const double time, Primitives<dim> *values,
                                  const int count) const
{
  const BoundaryCondition<dim> &condition = conditions[face.patch];
  for (int i = 0; condition.outside && !face.is_on_axis && i < count; ++i)
  {
    const Position<dim> position =
        space.position(face.cell, space.lattice.row_point(face.number, 0, i));
    Primitives<dim> w = condition.outside(position, time);
    if (face.entropy > 0)
      w[0] = gas.density(face.entropy, w[dim + 1]);
    if (condition.type == BoundaryType::outflow)
      std::fill_n(&w[1], dim, 0.);
    if (condition.type == BoundaryType::reservoir)
    {
      const double length = norm(vector_part(w));
      const Vector<dim> direction =
          length > 0 ? 1 / length * vector_part(w) : -1. * face.normals[i];
      if (dot(direction, face.normals[i]) > -1e-8)
        throw InputError(text(condition.origin, ": it must point into the mesh, but does not at ",
                              place(position), "."));
      std::copy_n(direction.entries.begin(), dim, &w[1]);
    }
    values[i] = w;
  }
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
State<dim> BoundaryFaces<dim>::flux(const Face &face, const int i, const State<dim> &inside,
                                    const FieldOf<dim> &state) const
{
  return type(face) == BoundaryType::wall
             ? wall_flux(gas, inside, face.normals[i])
             : upwind_flux(gas, inside, outside(face, i, inside, state), face.normals[i]);
}

template <int dim>
State<dim> BoundaryFaces<dim>::further_in(const Face &face, const int i,
                                          const FieldOf<dim> &state) const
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
                                       const FieldOf<dim> &state) const
{
  if (type(face) == BoundaryType::inflow)
    return gas.state(face.given[i]);

  const Primitives<dim> w = gas.primitives(inside);
  if (conditions[face.patch].outside)
  {
    const Primitives<dim> &given = face.given[i];
    if (const auto leaving = leaving_state(gas, w, face.normals[i], given[dim + 1]))
      return gas.state(*leaving);

    // An outlet draws from gas at rest as a far field does, which damps the sloshing.
    return gas.state(type(face) == BoundaryType::outflow
                         ? given
                         : entering_state<dim>(gas, w, face.normals[i],
                                               {given[0], given[dim + 1], vector_part(given)}));
  }

  // Waves that enter must come from somewhere. Taking them from the boundary value itself is
  // ill-posed; the state further in holds them steady.
  return dot(vector_part(w), face.normals[i]) >= gas.sound_speed(w) ? inside
                                                                    : further_in(face, i, state);
}

template <int dim>
double BoundaryFaces<dim>::fastest_rate() const
{
  double rate = 0;
  for (const Face &face : faces)
    for (int i = 0; conditions[face.patch].outside && !face.is_on_axis && i < points_per_face; ++i)
    {
      const double speed = type(face) == BoundaryType::inflow ? gas.wave_speed(face.given[i])
                                                              : gas.sound_speed(face.given[i]);
      rate = std::max(rate, speed / space.spacing[face.points[i]]);
    }
  return rate;
}

RDMOOD_INSTANTIATE_DIMS(BoundaryFaces);
} // namespace rdmood
