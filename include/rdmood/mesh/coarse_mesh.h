#pragma once

#include <rdmood/mesh/cell_map.h>
#include <rdmood/mesh/connectivity.h>
#include <rdmood/mesh/mesh_settings.h>
#include <rdmood/mesh/raw_mesh.h>

namespace rdmood
{
/// The boundary faces that are in just these groups. Untagged faces are in none.
using Patch = std::set<BoundaryGroup>;

/// A curved cell before refinement.
template <int dim>
struct CoarseShape
{
  MeshCell<dim> cell;
  CellShape<dim> shape;

  /// The edges, faces and interior in which its children follow the shape: bit s stands for the one
  /// whose vertices are the bits of s. Elsewhere their edges are straight.
  unsigned int bent_parts;
  /// Those of a thin cell. There the children also follow what moves points along an edge or a
  /// face, or inside the cell.
  unsigned int exact_parts = 0;
};

/// A whole mesh of simplices before refinement, checked and oriented.
template <int dim>
struct CoarseMesh
{
  std::vector<MeshCell<dim>> cells;
  std::vector<Patch> patches;
  /// If so, cells 2q and 2q + 1 are corners (0, 1, 2) and (0, 2, 3) of quadrilateral q.
  bool from_quadrilaterals = false;
  std::vector<CoarseShape<dim>> shapes;
  IdleGroups idle_groups;
  std::vector<std::string> warnings;
};

/// Throws an InputError with the place if the mesh is not a valid one.
template <int dim>
CoarseMesh<dim> make_coarse_mesh(const RawMesh<dim> &raw, const MeshSettings &settings);
} // namespace rdmood
