#include <rdmood/element/control_net.h>
#include <rdmood/space/batches.h>
#include <rdmood/space/inner_face.h>

namespace rdmood
{
namespace
{

template <int dim, int degree>
double longest_coupling(const CellGeometry<dim> &geometry, const SimplexWeight<dim> &weight)
{
  constexpr const Lattice &lattice = bernstein::Tables<dim, degree>::lattice;
  constexpr const Lattice &lower = bernstein::Tables<dim, degree - 1>::lattice;
  double longest = 0;
  for (int i = 0; i < lattice.size; ++i)
  {
    std::array<Vector<dim>, max_control_points> couplings{};
    for (int part = 0; part < lower.size; ++part)
    {
      const double product = degree * bernstein::Tables<dim, degree>::test(i, part) *
                             weight.mean(lattice[i], lower[part]);
      for (int v = 0; v <= dim; ++v)
        couplings[sub_cells<dim, degree>[part][v]] += product * geometry.normals[v];
    }
    for (int j = 0; j < lattice.size; ++j)
      if (j != i)
        longest = std::max(longest, dot(couplings[j], couplings[j]) /
                                        std::pow(weight.mean(lattice[i], lattice[j]), 2));
  }
  return std::sqrt(longest);
}

template <int dim, int degree>
void fill_cell(const Space<dim> &space, const Index cell, const int lane,
               CellBatch<dim, degree> &batch)
{
  const CellGeometry<dim> geometry = space.flat_geometry(cell);
  for (int i = 0; i < space.lattice.size; ++i)
    batch.points[i][lane] = space.points(cell)[i];
  batch.measure[lane] = geometry.measure;
  for (int v = 1; v <= dim; ++v)
    for (int d = 0; d < dim; ++d)
      batch.normals[v - 1][d][lane] = geometry.normals[v][d];
  const SimplexWeight<dim> weight = space.mesh.map(cell).chord_weight();
  batch.coupling[lane] = longest_coupling<dim, degree>(geometry, weight);
  for (std::size_t v = 0; v < batch.girths.size(); ++v)
    batch.girths[v][lane] = weight.girths[v];
}

template <int dim, int degree>
void fill_face(const Space<dim> &space, const Corner face, const int lane,
               FaceBatch<dim, degree> &batch)
{
  const DistributedMesh<dim> &mesh = space.mesh;
  const std::vector<Corner> twins = mesh.connectivity.twins(mesh.cells, face);
  const Corner twin = twins.empty() ? face : twins[0];
  const CellGeometry<dim> own(mesh.cells[face.cell]);
  const CellGeometry<dim> other(mesh.cells[twin.cell]);

  const auto in_other =
      twin_vertices(mesh.cells[face.cell], face.vertex, mesh.cells[twin.cell], twin.vertex);
  const auto other_vertex = [&](const int v) { return in_other[face_vertex(dim, face.vertex, v)]; };
  const auto fill_row = [&](const int row, auto &points)
  {
    const Lattice along(dim - 1, degree - row);
    for (int i = 0; i < along.size; ++i)
    {
      Exponents exponents{};
      exponents[twin.vertex] = row;
      for (int v = 0; v < dim; ++v)
        exponents[other_vertex(v)] = along[i][v];
      points[i][lane] = space.points(twin.cell)[space.lattice.find(exponents)];
    }
  };
  fill_row(1, batch.first_row);
  if (degree > 1)
    fill_row(2, batch.second_row);

  const Vector<dim> step =
      jump_length(own, face.vertex, other, twin.vertex) * own.outer_normal(face.vertex);
  for (int v = 0; v < dim; ++v)
  {
    batch.own_slopes[v][lane] = dot(own.gradient(face_vertex(dim, face.vertex, v)), step);
    batch.other_slopes[v][lane] = dot(other.gradient(other_vertex(v)), step);
  }
  const bool is_curved = mesh.is_curved(face.cell) || mesh.is_curved(twin.cell);
  batch.measure[lane] = twins.empty() || is_curved
                            ? 0.
                            : own.face_measure(face.vertex) * jump_weight(space, face, twin);
}

/// Copies one member, lane by lane, from the batches that hold the chosen cells.
template <typename Batch>
class LaneCopier
{
public:
  LaneCopier(const LargeVector<Batch> &batches, const LaneIndices &chosen, Batch &target)
      : target(target)
  {
    for (int lane = 0; lane < lanes; ++lane)
    {
      sources[lane] = reinterpret_cast<const char *>(&batches[chosen[lane] / lanes]);
      source_lanes[lane] = chosen[lane] % lanes;
    }
  }

  RDMOOD_INLINE void operator()(Pack &member) const
  {
    member = Pack([&](const auto lane) { return entry<double>(&member, lane); });
  }

  RDMOOD_INLINE void operator()(LaneIndices &member) const
  {
    for (int lane = 0; lane < lanes; ++lane)
      member[lane] = entry<Index>(&member, lane);
  }

  template <int n>
  RDMOOD_INLINE void operator()(Vector<n, Pack> &members) const
  {
    (*this)(members.entries);
  }

  template <typename Member, std::size_t n>
  RDMOOD_INLINE void operator()(std::array<Member, n> &members) const
  {
    for (Member &member : members)
      (*this)(member);
  }

private:
  template <typename Scalar>
  RDMOOD_INLINE Scalar entry(const void *member, const int lane) const
  {
    const auto offset = static_cast<const char *>(member) - reinterpret_cast<const char *>(&target);
    Scalar value;
    std::memcpy(&value, sources[lane] + offset + source_lanes[lane] * sizeof(Scalar),
                sizeof(value));
    return value;
  }

  const Batch &target;
  std::array<const char *, lanes> sources;
  LaneIndices source_lanes;
};
} // namespace

template <int dim, int degree>
Batches<dim, degree>::Batches(const Space<dim> &space)
    : space(space), cells((space.mesh.n_owned + lanes - 1) / lanes), faces(cells.size())
{
  std::vector<bool> is_sent(space.n_points, false);
  for (const ExchangePlan::Peer &peer : space.halo_plan.peers)
    for (const Index point : peer.sent)
      is_sent[point] = true;

  for (Index batch = 0; batch < cells.size(); ++batch)
  {
    bool sends = false;
    for (int lane = 0; lane < lanes; ++lane)
    {
      const Index cell = std::min(batch * lanes + lane, space.mesh.n_owned - 1);
      fill_cell(space, cell, lane, cells[batch]);
      for (int face = 0; face <= dim; ++face)
        fill_face(space, {cell, face}, lane, faces[batch][face]);
      for (const LaneIndices &points : cells[batch].points)
        sends = sends || is_sent[points[lane]];
    }
    filled_lanes.push_back(first_lanes(space.mesh.n_owned - batch * lanes));
    if (sends)
      n_sending = batch + 1;
  }
}

template <int dim, int degree>
void Batches<dim, degree>::collect(const LaneIndices &chosen, Cells &batch) const
{
  const LaneCopier<Cells> copy(cells, chosen, batch);
  copy(batch.points);
  copy(batch.measure);
  copy(batch.normals);
  copy(batch.coupling);
  if (space.mesh.is_revolved())
    copy(batch.girths);
}

template <int dim, int degree>
void Batches<dim, degree>::collect(const LaneIndices &chosen, Faces &batch) const
{
  const LaneCopier<Faces> copy(faces, chosen, batch);
  for (FaceBatch<dim, degree> &face : batch)
  {
    copy(face.first_row);
    copy(face.second_row);
    copy(face.own_slopes);
    copy(face.other_slopes);
    copy(face.measure);
  }
}

template <int dim, int degree>
const typename Batches<dim, degree>::Cells::Points &
Batches<dim, degree>::divert(const Cells &batch, const LaneMask mask,
                             typename Cells::Points &points) const
{
  for (std::size_t i = 0; i < points.size(); ++i)
    for (int lane = 0; lane < lanes; ++lane)
      points[i][lane] = (mask >> lane & 1U) != 0 ? batch.points[i][lane] : space.sink();
  return points;
}

RDMOOD_INSTANTIATE_ALL(Batches);
} // namespace rdmood
