#pragma once

#include <rdmood/base/communicator.h>
#include <rdmood/mesh/axis.h>
#include <rdmood/mesh/connectivity.h>
#include <rdmood/mesh/curving/shapes.h>

#include <memory>

// From deal.II 9.5 on, C++20 gives the class a constraint, which every declaration must repeat.
#if __cplusplus > 201703L
#include <deal.II/base/template_constraints.h>
#endif

// NOLINTNEXTLINE(readability-identifier-naming)
namespace dealii
{
template <int dim, int spacedim>
#ifdef DEAL_II_CXX20_REQUIRES
DEAL_II_CXX20_REQUIRES((concepts::is_valid_dim_spacedim<dim, spacedim>))
#endif
class Triangulation;
} // namespace dealii

namespace rdmood
{
/// One rank's part of the mesh: its own cells first, then as ghosts all that touch them. The own
/// cells that share points with other ranks' cells or ghosts lead, so that messages can leave
/// early.
template <int dim>
class DistributedMesh
{
public:
  /// `part` holds both kinds of cell, in any order. An adapted mesh has the `root_depth` of the
  /// paths in its first mesh, and its cells come so that neighbours are close.
  DistributedMesh(std::vector<MeshCell<dim>> part, std::vector<Patch> patches,
                  const Communicator &communicator, CellShapes<dim> shapes = {},
                  IdleGroups idle_groups = {}, std::optional<int> root_depth = {});
  DistributedMesh(const DistributedMesh &) = delete;
  DistributedMesh &operator=(const DistributedMesh &) = delete;
  ~DistributedMesh();

  bool is_adapted() const { return root_depth.has_value(); }

  /// The bisections that lead from the first mesh to a cell.
  int depth(const Index cell) const
  {
    return is_adapted() ? 63 - __builtin_clzll(cells[cell].path) - *root_depth : 0;
  }

  /// The deal.II triangulation has the same cells in the same order. An adapted mesh has none,
  /// since it must be quick to build.
  const dealii::Triangulation<dim, dim> &triangulation() const { return *tria; }

  CellMap<dim> map(const Index cell) const
  {
    const auto shape = shapes.find(cells[cell].id);
    return CellMap<dim>(cells[cell], shape == shapes.end() ? nullptr : &shape->second, symmetry());
  }

  bool is_curved(const Index cell) const { return shapes.count(cells[cell].id) > 0; }

  /// Turns the mesh round its axis, before any space is built on it. Throws an InputError that
  /// starts with `origin` on all ranks, if the mesh crosses the axis.
  void revolve(Symmetry symmetry, const std::string &origin = "The mesh");
  Symmetry symmetry() const { return revolution; }
  bool is_revolved() const { return revolution != Symmetry::plane; }
  /// Such a face has no area.
  bool is_on_axis(const Index cell, const int face) const
  {
    return is_revolved() && lies_on_axis(cells[cell], face, axis_tolerance);
  }
  bool is_on_axis(const Position<dim> &position) const
  {
    return is_revolved() && std::abs(position[dim - 1]) <= axis_tolerance;
  }

  unsigned int user_index(Index cell) const;
  void set_user_index(Index cell, unsigned int value);

  const Communicator communicator;
  const std::vector<Patch> patches;
  const std::vector<MeshCell<dim>> cells;
  const Index n_owned;
  const GlobalIndex n_global;
  const Connectivity<dim> connectivity;
  const CellShapes<dim> shapes;

  /// On the root.
  const IdleGroups idle_groups;

private:
  std::optional<int> root_depth;
  std::unique_ptr<dealii::Triangulation<dim, dim>> tria;
  std::vector<unsigned int> user_indices;
  Symmetry revolution = Symmetry::plane;
  /// The largest radius that counts as zero.
  double axis_tolerance = 0;
};
} // namespace rdmood
