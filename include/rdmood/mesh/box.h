#pragma once

#include <rdmood/mesh/cell.h>
#include <rdmood/mesh/mesh_settings.h>
#include <rdmood/mesh/raw_mesh.h>

namespace rdmood
{
/// Intervals, rectangles or tetrahedra, with the sides left, right, bottom, top, back and front.
template <int dim>
RawMesh<dim> make_box(const MeshSettings &settings);

template <>
RawMesh<1> make_box(const MeshSettings &settings);
template <>
RawMesh<2> make_box(const MeshSettings &settings);
template <>
RawMesh<3> make_box(const MeshSettings &settings);

/// A box in space after its refinements. It makes any cube's cells on their own, so that no rank
/// need hold all.
class CubeGrid
{
public:
  using Cube = std::array<int, 3>;

  explicit CubeGrid(const MeshSettings &settings);

  /// The six tetrahedra round the cube's rising diagonal.
  std::array<MeshCell<3>, 6> cells(const Cube &cube) const;

  /// Those that are not periodic, in the order of the cells' patch numbers.
  std::vector<BoundaryGroup> sides;
  IdleGroups idle_groups;

  /// With the refinements counted into its cells.
  MeshSettings box;

private:
  MeshVertex<3> vertex(const Cube &corner) const;

  std::array<int, 6> side_patches{};
};
} // namespace rdmood
