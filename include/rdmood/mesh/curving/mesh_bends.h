#pragma once

#include <rdmood/mesh/cell_map.h>
#include <rdmood/mesh/connectivity.h>

#include <set>

namespace rdmood
{
using CellEdge = std::array<int, 2>;

/// The bends of a whole mesh while they are being mended. Periodic images share theirs.
template <int dim>
class MeshBends
{
public:
  /// Takes only what lies on the boundary. Keeps a reference to the cells, which are in the order
  /// of their ids.
  MeshBends(const std::vector<MeshCell<dim>> &cells, const Bends<dim> &given_bends,
            const Bulges &given_bulges, KnownConnectivity<dim> known = nullptr);

  /// Nothing for a straight cell.
  std::optional<CellShape<dim>> shape(const MeshCell<dim> &cell) const;

  bool is_on_boundary(const MeshCell<dim> &cell, const CellEdge &edge) const
  {
    return boundary.count(edge_key(cell, edge)) > 0;
  }
  bool is_bent(const MeshCell<dim> &cell, const CellEdge &edge) const
  {
    return bends.count(edge_key(cell, edge)) > 0;
  }

  /// Whether mending may bend it: inside the domain, or within a plane wall.
  bool is_free(const MeshCell<dim> &cell, const CellEdge &edge) const
  {
    const EntityKey key = edge_key(cell, edge);
    return (boundary.count(key) == 0 || in_planes.count(key) > 0) && straightened.count(key) == 0 &&
           (bends_periodic_sides ||
            !(cell.vertices[edge[0]].on_periodic_side && cell.vertices[edge[1]].on_periodic_side));
  }

  /// The part of a move that a free edge may make.
  Vector<dim> allowed(const MeshCell<dim> &cell, const CellEdge &edge,
                      const Vector<dim> &move) const;

  /// The ids of all cells that have the edge.
  std::vector<Index> holders(const MeshCell<dim> &cell, const CellEdge &edge) const;

  /// Sets the bend from the edge's first vertex to its second, until undo() is called.
  void bend(const MeshCell<dim> &cell, const CellEdge &edge, const Bend<dim> &value);

  /// Gives an inner face of a tetrahedron a bulge for good, unless it has one.
  void bulge(const MeshCell<dim> &cell, int face, const Bulge &value);

  /// The same for a face in a plane wall, within that plane.
  void bulge_in_plane(const MeshCell<dim> &cell, int face, Bulge value);

  /// For good, too.
  void fill(const MeshCell<dim> &cell, const Bubble<dim> &value) { bubbles[cell.id] = value; }

  /// Each settles all changes since the last call of either.
  void keep() { earlier.clear(); }
  void undo();

  /// For good.
  void straighten(const MeshCell<dim> &cell);

  const std::vector<MeshCell<dim>> &cells;
  /// Whether their edges and faces are free too, as layers that cross them need.
  bool bends_periodic_sides = false;

private:
  static EntityKey edge_key(const MeshCell<dim> &cell, const CellEdge &edge)
  {
    Exponents exponents{};
    exponents[edge[0]] = exponents[edge[1]] = 1;
    return entity_key(cell, exponents);
  }

  void store_bulge(const MeshCell<dim> &cell, int face, const Bulge &value);

  KnownConnectivity<dim> connectivity;

  /// Each runs from its vertex with the lower token.
  std::map<EntityKey, Bend<dim>> bends;
  std::map<EntityKey, std::optional<Bend<dim>>> earlier;
  /// With the normal of a face there.
  std::map<EntityKey, Vector<dim>> boundary;
  std::set<EntityKey> in_planes;
  std::set<EntityKey> straightened;
  Bulges bulges;
  std::map<GlobalIndex, Bubble<dim>> bubbles;
};
} // namespace rdmood
