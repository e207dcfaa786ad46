#pragma once

#include <rdmood/space/batches.h>

namespace rdmood
{
/// With these weights on the edges of a cell, the sum of side * side^T is its squared measure times
/// the identity. So an exchange with them diffuses alike in all directions, whatever the edges'
/// pattern. Both marching and the steady mode spread a standing shock with it.
template <int dim, int degree>
RDMOOD_INLINE Pack laplace_weight(const CellBatch<dim, degree> &cells, const int a, const int b)
{
  return -dot(cells.normal(a), cells.normal(b));
}

/// The squared lengths of the shortest and the longest normal: the measure over an altitude.
template <int dim, int degree>
RDMOOD_INLINE std::array<Pack, 2> squared_face_range(const CellBatch<dim, degree> &cells)
{
  Pack smallest = dot(cells.normal(0), cells.normal(0));
  Pack largest = smallest;
  for (const Vector<dim, Pack> &normal : cells.normals)
  {
    smallest = smaller(smallest, dot(normal, normal));
    largest = larger(largest, dot(normal, normal));
  }
  return {smallest, largest};
}
} // namespace rdmood
