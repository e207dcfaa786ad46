#pragma once

#include <rdmood/space/batches.h>

namespace rdmood
{
/// Asks for the memory that later batches will need. Cells reach their points almost in order, but
/// not regularly enough for the processor to notice.
template <int dim, int degree>
class Prefetcher
{
public:
  explicit Prefetcher(const Batches<dim, degree> &batches)
      : batches(batches), is_revolved(batches.space.mesh.is_revolved()), reached(1, 0)
  {
    for (const CellBatch<dim, degree> &cells : batches.cells)
    {
      reached.push_back(reached.back());
      for (const LaneIndices &row : cells.points)
        reached.back() = std::max(reached.back(), *std::max_element(row.begin(), row.end()) + 1);
    }
  }

  /// The cells of a later batch, and its new points in some arrays.
  template <typename... Arrays>
  RDMOOD_INLINE void cells(const Index batch, const Arrays &...arrays) const
  {
    if (batch + distance < batches.cells.size())
    {
      // Lengths that are known when compiling let the requests unroll.
      const CellBatch<dim, degree> &cells = batches.cells[batch + distance];
      fetch(reinterpret_cast<const char *>(&cells), reinterpret_cast<const char *>(&cells.girths));
      if (is_revolved)
        fetch(&cells.girths, &cells.girths + 1);
    }
    points(batch, arrays...);
  }

  /// Those points alone.
  template <typename... Arrays>
  RDMOOD_INLINE void points(const Index batch, const Arrays &...arrays) const
  {
    if (const Index later = batch + distance; later < batches.cells.size())
      (fetch(arrays.data() + reached[later], arrays.data() + reached[later + 1]), ...);
  }

  /// The faces of a later batch, and the rows beyond those of the next.
  RDMOOD_INLINE void faces(const Index batch, const FieldOf<dim> &state) const
  {
    if (batch + distance >= batches.faces.size())
      return;
    fetch(&batches.faces[batch + distance], &batches.faces[batch + distance] + 1);
    for (const FaceBatch<dim, degree> &face : batches.faces[batch + 1])
      for (const Index point : face.first_row.back())
        __builtin_prefetch(&state[point]);
  }

private:
  static constexpr Index distance = std::max(2, 16 / lanes);

  RDMOOD_INLINE static void fetch(const void *first, const void *last)
  {
    constexpr int cache_line = 64;
    for (const char *line = static_cast<const char *>(first); line < last; line += cache_line)
      __builtin_prefetch(line);
  }

  const Batches<dim, degree> &batches;
  bool is_revolved;
  /// How many points the batches before each one reach.
  std::vector<Index> reached;
};
} // namespace rdmood
