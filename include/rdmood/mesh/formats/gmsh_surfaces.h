#pragma once

#include <rdmood/mesh/raw_mesh.h>

namespace rdmood
{
class GmshCompounds;

/// What became of Gmsh's nodes in a mesh.
struct GmshNodes
{
  /// no_index for a node that is no corner of a cell.
  std::function<Index(std::size_t)> vertex;
  std::function<Position<3>(std::size_t)> position;

  /// From the model's lengths to the mesh's.
  double scale;
};

/// Bends the outer faces of the high-order cells in these volumes of Gmsh's current model.
void follow_high_order_cells(RawMesh<3> &mesh, const std::set<int> &volumes,
                             const GmshNodes &nodes);

/// Bends the faces on the model's surfaces. The edges on its curves keep the bends that they have.
void follow_model_surfaces(RawMesh<3> &mesh, const GmshNodes &nodes,
                           const GmshCompounds *compounds);

/// Released: the same without compounds.
inline void follow_gmsh_surfaces(RawMesh<3> &mesh, const GmshNodes &nodes)
{
  follow_model_surfaces(mesh, nodes, nullptr);
}
} // namespace rdmood
