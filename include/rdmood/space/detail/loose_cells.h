#pragma once

#include <rdmood/physics/gas.h>
#include <rdmood/space/space.h>

namespace rdmood
{
/// In place of a patch, for a face that periodicity joins to another.
inline constexpr int periodic_face = -2;

/// All of a cell but its shape and its neighbours.
template <int dim>
struct LooseCell
{
  LooseCell() = default;
  LooseCell(const DistributedMesh<dim> &mesh, Index cell);

  GlobalIndex coarse_id = 0;
  std::uint64_t path = 1;
  std::array<Position<dim>, dim + 1> vertices{};
  /// A patch, no_patch or periodic_face.
  std::array<int, dim + 1> faces{};
  /// Its place among the shapes, if it is curved.
  Index shape = no_index;
};

/// Some cells of a flow, which need no mesh, and so can go to any rank or file.
template <int dim>
struct LooseCells
{
  std::size_t points_per_cell() const { return n_control_points(dim, degree); }
  void add(LooseCell<dim> cell, const CellShape<dim> *shape);
  /// With its control values, if both have them.
  void add(const LooseCells &other, Index cell);
  const CellShape<dim> *shape_of(const Index cell) const
  {
    return cells[cell].shape == no_index ? nullptr : &shapes[cells[cell].shape];
  }
  /// For a CellMap.
  MeshCell<dim> mesh_cell(Index cell) const;

  /// Zero if there are no control values.
  int degree = 0;
  std::vector<LooseCell<dim>> cells = {};
  std::vector<CellShape<dim>> shapes = {};
  std::vector<State<dim>> values = {};
};

/// A rank's own cells, with this state if it is not empty.
template <int dim>
LooseCells<dim> own_cells(const Space<dim> &space, const FieldOf<dim> &state);

/// Sends each rank the cells that are listed for it, and returns those that this one is sent.
template <int dim>
LooseCells<dim> send_cells(const LooseCells<dim> &own, const std::vector<std::vector<Index>> &lists,
                           const Communicator &communicator);
} // namespace rdmood
