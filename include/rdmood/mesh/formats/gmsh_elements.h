#pragma once

#include <rdmood/base/vector.h>

#include <functional>

namespace rdmood
{
/// An element of Gmsh's current model. It lasts as long as the visit.
struct GmshElement
{
  /// The corners, then the inner nodes of each edge in turn, then the others.
  const std::size_t *nodes;
  int n_corners;
  int n_nodes;
  int order;
  int type;

  /// The places of the nodes in the reference element, one after the other.
  const double *reference_nodes;
};

/// Visits the elements of one entity, or of all with entity = -1. A dim of -1 stands for any.
void for_each_gmsh_element(int dim, int entity,
                           const std::function<void(const GmshElement &)> &visit);
} // namespace rdmood
