#pragma once

#include <rdmood/base/simd.h>
#include <rdmood/physics/gas.h>
#include <rdmood/space/space.h>

namespace rdmood
{
/// A state, or a residual, at each control point of each cell of a batch.
template <int dim, int degree>
using Local = std::array<State<dim, Pack>, n_control_points(dim, degree)>;

/// As many cells as there are lanes.
template <int dim, int degree>
struct CellBatch
{
  using Points = std::array<LaneIndices, n_control_points(dim, degree)>;

  /// Of vertex v, as in CellGeometry.
  RDMOOD_INLINE Vector<dim, Pack> normal(const int v) const
  {
    if (v > 0)
      return normals[v - 1];
    Vector<dim, Pack> rest{};
    for (const auto &other : normals)
      rest -= other;
    return rest;
  }

  Points points;
  Pack measure;
  /// Of the vertices 1 to dim.
  std::array<Vector<dim, Pack>, dim> normals;
  /// The longest c_ij = integral of phi_i grad phi_j, with i != j.
  Pack coupling;
  /// Of the vertices, if the mesh is revolved. The coupling is then over the mean weight of i and
  /// j.
  std::array < Pack, dim<3 ? dim + 1 : 0> girths;
};

/// One face of each cell of a batch, and what lies beyond it.
template <int dim, int degree>
struct FaceBatch
{
  /// The neighbour's two rows of control points next to the face, in this cell's order.
  std::array<LaneIndices, n_control_points(dim - 1, degree - 1)> first_row;
  std::array<LaneIndices, n_control_points(dim - 1, degree > 1 ? degree - 2 : 0)> second_row;
  /// h times the normal derivative of the barycentric coordinate of each vertex of the face.
  Vector<dim, Pack> own_slopes;
  Vector<dim, Pack> other_slopes;
  /// With its jump_weight. Zero on the boundary, and beside a curved cell, where CurvedJumps takes
  /// over.
  Pack measure;
};

template <int dim, int degree>
using FaceBatches = std::array<FaceBatch<dim, degree>, dim + 1>;

/// Bit l is set if lane l takes part.
using LaneMask = unsigned int;
inline constexpr LaneMask first_lanes(const std::size_t count)
{
  return (1U << std::min<std::size_t>(count, lanes)) - 1;
}

/// A rank's own cells in SIMD batches: cell c is lane c % lanes of batch c / lanes.
template <int dim, int degree>
class Batches
{
public:
  using Cells = CellBatch<dim, degree>;
  using Faces = FaceBatches<dim, degree>;

  explicit Batches(const Space<dim> &space);

  /// Of a batch's cells. Spare lanes repeat the last one.
  LaneIndices numbers(const Index batch) const
  {
    LaneIndices result;
    for (int lane = 0; lane < lanes; ++lane)
      result[lane] = std::min(batch * lanes + lane, space.mesh.n_owned - 1);
    return result;
  }

  /// Forms a batch from any cells.
  void collect(const LaneIndices &chosen, Cells &batch) const;
  void collect(const LaneIndices &chosen, Faces &batch) const;

  RDMOOD_INLINE static void read(const Cells &batch, const FieldOf<dim> &field,
                                 Local<dim, degree> &values)
  {
    const RecordOf<dim> *source = field.data();
    for (std::size_t i = 0; i < values.size(); ++i)
      values[i] = gather<dim + 2>(source, batch.points[i]);
  }

  /// Adds the lanes in `mask` to a field. The other lanes may hold anything.
  RDMOOD_INLINE void add(const Cells &batch, const LaneMask mask, const Local<dim, degree> &values,
                         FieldOf<dim> &field) const
  {
    typename Cells::Points diverted;
    const auto &points = mask == first_lanes(lanes) ? batch.points : divert(batch, mask, diverted);
    RecordOf<dim> *target = field.data();
    for (std::size_t i = 0; i < values.size(); ++i)
      scatter_add(values[i], points[i], target);
  }

  /// Calls work(batch number) for all batches. Calls send() as soon as the points that other ranks
  /// need are summed up, so that messages travel during the rest. Calls complete(first, last) for
  /// lists of points that no later batch and no other rank adds to, while they are in the cache.
  template <typename Work, typename Send, typename Complete>
  void for_each(const Work &work, const Send &send, const Complete &complete) const
  {
    constexpr Index run = 64 / lanes;
    const Index n_batches = cells.size();
    const auto completed = [&](const Index batch)
    {
      return space.by_last_cell.data() +
             space.n_complete[std::min(batch * lanes, space.mesh.n_owned)];
    };

    for (Index batch = 0; batch < n_sending; ++batch)
      work(batch);
    send();
    complete(completed(0), completed(n_sending));
    for (Index first = n_sending; first < n_batches; first += run)
    {
      for (Index batch = first; batch < std::min(first + run, n_batches); ++batch)
        work(batch);
      complete(completed(first), completed(first + run));
    }
  }

  const Space<dim> &space;
  LargeVector<Cells> cells;
  LargeVector<Faces> faces;
  /// The lanes that hold a cell.
  std::vector<LaneMask> filled_lanes;

private:
  /// Sends the lanes outside the mask to the sink.
  const typename Cells::Points &divert(const Cells &batch, LaneMask mask,
                                       typename Cells::Points &points) const;

  Index n_sending = 0;
};

/// Calls work(items, mask) for each batch of a list. Spare lanes repeat the last item.
template <typename Work>
void for_each_batch_of(const std::vector<Index> &list, const Work &work)
{
  for (std::size_t first = 0; first < list.size(); first += lanes)
  {
    LaneIndices items;
    for (int lane = 0; lane < lanes; ++lane)
      items[lane] = list[std::min(first + lane, list.size() - 1)];
    work(items, first_lanes(list.size() - first));
  }
}
} // namespace rdmood
