#include <rdmood/residual/curved_jumps.h>
#include <rdmood/space/inner_face.h>

namespace rdmood
{
template <int dim, int degree>
CurvedJumps<dim, degree>::CurvedJumps(const Space<dim> &space, const ResidualSettings &settings)
{
  const DistributedMesh<dim> &mesh = space.mesh;
  if (mesh.shapes.empty() && !mesh.is_revolved())
    return;
  const auto first_rule = simplex_rule(dim - 1, degree, degree);
  const auto second_rule = simplex_rule(dim - 1, degree, std::max(degree - 1, 1));
  const auto add_face = [&](const Corner face, const Corner twin, const bool is_axis)
  {
    Share &share = table.add(face.cell);
    share.own = space.points(face.cell);
    share.other = space.points(twin.cell);
    share.is_axis = is_axis;
    for (int v = 0; v < dim; ++v)
      share.vertices[v] = share.own[face_vertex(dim, face.vertex, v)];
    const double weight = jump_weight(space, face, twin);
    add_samples(space, face, twin, 1, weight * settings.theta_1, first_rule, share);
    if (degree > 1 && settings.theta_2 != 0 && !is_axis)
      add_samples(space, face, twin, 2, weight * settings.theta_2, second_rule, share);
  };
  for (Index cell = 0; cell < mesh.n_owned; ++cell)
    for (int face = 0; face <= dim; ++face)
    {
      if (mesh.is_on_axis(cell, face))
        add_face({cell, face}, {cell, face}, true);
      for (const Corner &twin : mesh.connectivity.twins(mesh.cells, {cell, face}))
        if (mesh.is_curved(cell) || mesh.is_curved(twin.cell))
          add_face({cell, face}, twin, false);
    }
}

template <int dim, int degree>
void CurvedJumps<dim, degree>::add_samples(const Space<dim> &space, const Corner face,
                                           const Corner twin, const int order, const double theta,
                                           const std::vector<QuadraturePoint> &rule, Share &share)
{
  const CellMap<dim> own = space.mesh.map(face.cell);
  const CellMap<dim> other = space.mesh.map(twin.cell);
  const auto in_other = twin_vertices(own.cell, face.vertex, other.cell, twin.vertex);
  for (const QuadraturePoint &point : rule)
  {
    const bernstein::Barycentric here = on_face(dim, face.vertex, point.coordinates);
    bernstein::Barycentric there{};
    for (int v = 0; v < dim; ++v)
      there[in_other[face_vertex(dim, face.vertex, v)]] = point.coordinates[v];

    const CellGeometry<dim> geometry = own.geometry(here);
    const Vector<dim> step =
        jump_length(geometry, face.vertex, other.geometry(there), twin.vertex) *
        geometry.outer_normal(face.vertex);
    const auto derivatives = [&](const typename CellMap<dim>::Path &path)
    {
      std::array<double, size> values{};
      for (int i = 0; i < size; ++i)
      {
        const Jet basis = bernstein::value(space.lattice[i], path);
        values[i] = order == 1 ? basis.first : basis.second;
      }
      return values;
    };
    share.samples.push_back({theta * point.weight * geometry.face_measure(face.vertex),
                             derivatives(own.line(here, step)),
                             derivatives(other.line(there, step))});
  }
}

template <int dim, int degree>
double CurvedJumps<dim, degree>::Share::speed(const FlowValues<dim> &base) const
{
  double fastest = 0;
  for (const Index vertex : vertices)
    fastest = std::max(fastest, base.wave_speeds[vertex]);
  return fastest;
}

template <int dim, int degree>
Primitives<dim> CurvedJumps<dim, degree>::Share::flow(const FlowValues<dim> &base) const
{
  RecordOf<dim> sum{};
  for (const Index vertex : vertices)
    sum += base.primitives[vertex];
  return to_vector<dim + 2>(1. / dim * sum);
}

template <int dim, int degree>
void CurvedJumps<dim, degree>::differentiate(
    const Index cell, const FlowValues<dim> &base,
    const std::function<void(const Derivatives &)> &take) const
{
  const auto of_share = [&](const Share &share)
  {
    Derivatives result{share.other, share.is_axis, share.flow(base), {}, {}};
    const double speed = share.speed(base);
    for (const Sample &sample : share.samples)
      for (int j = 0; j < size; ++j)
      {
        const double own = (share.is_axis ? 2 : 1) * speed * sample.weight * sample.own[j];
        const double other = -speed * sample.weight * sample.other[j];
        for (int i = 0; i < size; ++i)
        {
          result.by_own[j][i] += own * sample.own[i];
          result.by_other[j][i] += other * sample.own[i];
        }
      }
    take(result);
  };
  table.for_each({cell}, of_share);
}

template <int dim, int degree>
void CurvedJumps<dim, degree>::add_share(const Share &share, const FieldOf<dim> &state,
                                         const FlowValues<dim> &base, const SlowFlow<dim> &slow,
                                         const double factor, FieldOf<dim> &residual)
{
  std::array<RecordOf<dim>, size> sum{};
  for (const Sample &sample : share.samples)
  {
    RecordOf<dim> own{};
    RecordOf<dim> other{};
#pragma GCC unroll 20
    for (int i = 0; i < size; ++i)
    {
      own += sample.own[i] * state[share.own[i]];
      other += sample.other[i] * state[share.other[i]];
    }
    // In the mirror image all slopes turn round, but for that of the radial momentum.
    if (share.is_axis)
    {
      other = -own;
      other[dim] = own[dim];
    }
    const RecordOf<dim> jump = sample.weight * (own - other);
#pragma GCC unroll 20
    for (int i = 0; i < size; ++i)
      sum[i] += sample.own[i] * jump;
  }
  if (slow.is_on())
  {
    const SlowViscosity<dim> viscosity = slow.viscosity(share.flow(base));
    for (RecordOf<dim> &value : sum)
      value = to_record(viscosity(to_vector<dim + 2>(value)));
  }
  const double speed = share.speed(base);
  for (int i = 0; i < size; ++i)
    residual[share.own[i]] += factor * speed * sum[i];
}

RDMOOD_INSTANTIATE_ALL(CurvedJumps);
} // namespace rdmood
