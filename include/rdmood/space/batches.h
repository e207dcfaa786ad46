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
  /// Zero on the boundary.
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

  /// Forms a batch from any cells.
  void collect(const LaneIndices &chosen, Cells &batch) const;
  void collect(const LaneIndices &chosen, Faces &batch) const;

  static void read(const Cells &batch, const Field &field, Local<dim, degree> &values);
  /// Adds the lanes in `mask` to a field. The other lanes may hold anything.
  void add(const Cells &batch, LaneMask mask, const Local<dim, degree> &values, Field &field) const;

  /// Calls work(batch number) for all batches, and between() as soon as all that add to points of
  /// other ranks are done, so that messages travel during the rest.
  template <typename Work, typename Between>
  void for_each(const Work &work, const Between &between) const
  {
    for (const Index batch : frontier)
      work(batch);
    between();
    for (const Index batch : interior)
      work(batch);
  }

  const Space<dim> &space;
  std::vector<Cells> cells;
  std::vector<Faces> faces;
  /// The lanes that hold a cell.
  std::vector<LaneMask> filled_lanes;

private:
  std::vector<Index> frontier;
  std::vector<Index> interior;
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
