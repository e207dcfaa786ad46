#include <rdmood/residual/vertex_operators.h>

namespace rdmood
{
namespace
{
/// How far ahead memory is asked for. Points are reached almost in order, but not quite.
constexpr std::size_t lead = 96;

} // namespace

template <int dim>
void VertexOperators<dim>::assemble_cells(const Space<dim> &space)
{
  const DistributedMesh<dim> &mesh = space.mesh;
  std::vector<Index> vertex_of(space.n_active);
  for (Index cell = 0; cell < mesh.n_owned; ++cell)
    for (int v = 0; v <= dim; ++v)
      vertex_of[space.points(cell)[v]] = mesh.connectivity.vertices(cell)[v];

  starts.push_back(0);
  for (Index point = 0; point < space.n_active; ++point)
  {
    for (const Corner &corner : mesh.connectivity.around(vertex_of[point]))
    {
      if (corner.cell >= mesh.n_owned)
        continue;
      const CellGeometry<dim> geometry = space.flat_geometry(corner.cell);
      const SimplexWeight<dim> weight = mesh.map(corner.cell).chord_weight();
      const Exponents &own = space.lattice[corner.vertex];
      for (int v = 0; v <= dim; ++v)
      {
        const Index partner = space.points(corner.cell)[v];
        const std::size_t entry =
            std::find(partners.begin() + starts.back(), partners.end(), partner) - partners.begin();
        if (entry == partners.size())
        {
          partners.push_back(partner);
          couplings.emplace_back();
          masses.push_back(0);
          widenings.resize(mesh.is_revolved() ? masses.size() : 0);
        }
        const double mass =
            (v == corner.vertex ? 2 : 1) * geometry.measure / ((dim + 1) * (dim + 2));
        couplings[entry] += weight.mean(own) / (dim + 1) * geometry.normals[v];
        masses[entry] += mass * weight.mean(own, space.lattice[v]);
        if (!mesh.is_revolved())
          continue;
        const double widening = weight.power * unit_girth(mesh.symmetry()) * mass *
                                weight.lowered().mean(own, space.lattice[v]);
        couplings[entry][dim - 1] += widening;
        widenings[entry] += widening;
      }
    }

    // Where the rank's plane cells surround the point, its coupling to itself is zero.
    const auto first = partners.begin() + starts.back();
    const std::size_t own = std::find(first, partners.end(), point) - partners.begin();
    if (!mesh.is_revolved() &&
        norm(couplings[own]) < 1e-12 * norm(couplings[own == starts.back() ? own + 1 : own - 1]))
    {
      partners.erase(partners.begin() + own);
      couplings.erase(couplings.begin() + own);
      masses.erase(masses.begin() + own);
    }
    starts.push_back(partners.size());
  }
}

template <int dim>
void VertexOperators<dim>::assemble_faces(const Batches<dim, 1> &batches, const double theta)
{
  const Space<dim> &space = batches.space;
  const DistributedMesh<dim> &mesh = space.mesh;
  for (Index cell = 0; cell < mesh.n_owned; ++cell)
    for (int number = 0; number <= dim; ++number)
    {
      const FaceBatch<dim, 1> &batch = batches.faces[cell / lanes][number];
      const int lane = cell % lanes;
      const double root = std::sqrt(theta * batch.measure[lane]);
      HalfFace half{};
      half.face.points[dim] = space.points(cell)[number];
      half.face.points[dim + 1] = batch.first_row[0][lane];
      for (int v = 0; v < dim; ++v)
      {
        half.face.points[v] = space.points(cell)[face_vertex(dim, number, v)];
        half.own_slopes[v] = root * batch.own_slopes[v][lane];
        half.own_slopes[dim] -= half.own_slopes[v];
        half.face.slopes[v] = half.own_slopes[v] - root * batch.other_slopes[v][lane];
        half.face.slopes[dim + 1] += root * batch.other_slopes[v][lane];
      }
      half.face.slopes[dim] = half.own_slopes[dim];

      const std::vector<Corner> twins = mesh.connectivity.twins(mesh.cells, {cell, number});
      if (!twins.empty() && twins[0].cell < mesh.n_owned)
      {
        if (root > 0 && std::pair(cell, number) < std::pair(twins[0].cell, twins[0].vertex))
          faces.push_back(half.face);
        continue;
      }
      if (root > 0)
        half_faces.push_back(half);
      const Vector<dim> normal = space.flat_geometry(cell).normals[number];
      const SimplexWeight<dim - 1> weight = mesh.map(cell).chord_weight().on_face(number);
      for (int i = 0; i < dim; ++i)
        for (int j = 0; j < dim; ++j)
          inflows.push_back({half.face.points[i], half.face.points[j],
                             (i == j ? 2. : 1.) / (dim + 1) *
                                 weight.mean(space.lattice[i], space.lattice[j]) * normal});
    }
}

template <int dim>
template <bool is_revolved>
void VertexOperators<dim>::add_divergence(const FieldOf<dim> &state, const FlowValues<dim> &base,
                                          FieldOf<dim> &residual, FieldOf<dim> *predictor) const
{
  const RecordOf<dim> *u = state.data();
  const RecordOf<dim> *w = base.primitives.data();

  RecordOf<dim> *sum = residual.data();
  for (Index point = 0; point + 1 < starts.size(); ++point)
  {
    for (const RecordOf<dim> *field : {u, w, static_cast<const RecordOf<dim> *>(sum)})
      __builtin_prefetch(field + point + lead);
    if (predictor != nullptr)
      __builtin_prefetch(predictor->data() + point + lead);
    FluxSum<dim, RecordOf<dim>> fluxes;
    for (Index entry = starts[point]; entry < starts[point + 1]; ++entry)
    {
      fluxes.add(u[partners[entry]], to_vector<dim + 2>(w[partners[entry]]), couplings[entry]);
      if constexpr (is_revolved)
        fluxes.force[dim - 1] -= widenings[entry] * w[partners[entry]][dim + 1];
    }
    const RecordOf<dim> divergence = fluxes.total();
    sum[point] += divergence;
    if (predictor != nullptr)
      (*predictor)[point] += divergence;
  }
}

template <int dim>
void VertexOperators<dim>::add_residual(const FieldOf<dim> &state, const FlowValues<dim> &base,
                                        FieldOf<dim> &residual, FieldOf<dim> *predictor) const
{
  if (widenings.empty())
    add_divergence<false>(state, base, residual, predictor);
  else
    add_divergence<true>(state, base, residual, predictor);

  const RecordOf<dim> *u = state.data();
  const RecordOf<dim> *w = base.primitives.data();
  const double *speeds = base.wave_speeds.data();
  RecordOf<dim> *sum = residual.data();
  for (const Inflow &inflow : inflows)
    sum[inflow.to] += FluxSum<dim, RecordOf<dim>>()
                          .add(u[inflow.from], to_vector<dim + 2>(w[inflow.from]), inflow.area)
                          .total();

  const auto add_jump = [&](const Face face, const std::array<double, dim + 2> tests)
  {
    // As differences, so that a uniform state has no jump at all.
    RecordOf<dim> jump{};
    for (int i = 1; i < dim + 2; ++i)
      jump += face.slopes[i] * (u[face.points[i]] - u[face.points[0]]);
    double speed = speeds[face.points[0]];
    for (int v = 1; v < dim; ++v)
      speed = std::max(speed, speeds[face.points[v]]);
    jump *= speed;
    for (int i = 0; i < dim + 2; ++i)
      sum[face.points[i]] += tests[i] * jump;
  };
  for (std::size_t i = 0; i < faces.size(); ++i)
  {
    const Index later = faces[std::min(i + lead, faces.size() - 1)].points[dim + 1];
    __builtin_prefetch(u + later);
    __builtin_prefetch(sum + later);
    add_jump(faces[i], faces[i].slopes);
  }
  for (const HalfFace &half : half_faces)
    add_jump(half.face, half.own_slopes);
}

template <int dim>
void VertexOperators<dim>::add_mass_defect(const FieldOf<dim> &rate, FieldOf<dim> &sum) const
{
  const RecordOf<dim> *v = rate.data();
  RecordOf<dim> *target = sum.data();
  for (Index point = 0; point + 1 < starts.size(); ++point)
  {
    __builtin_prefetch(v + point + lead);
    __builtin_prefetch(target + point + lead);
    RecordOf<dim> defect{};
    for (Index entry = starts[point]; entry < starts[point + 1]; ++entry)
      defect += masses[entry] * (v[point] - v[partners[entry]]);
    target[point] += defect;
  }
}

RDMOOD_INSTANTIATE_DIMS(VertexOperators);
} // namespace rdmood
