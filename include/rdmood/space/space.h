#pragma once

#include <rdmood/element/quadrature.h>
#include <rdmood/space/detail/held_values.h>
#include <rdmood/space/exchange.h>
#include <rdmood/space/numbering.h>

namespace rdmood
{
/// The control points of one rank: those of its own cells first, then the rest of its ghosts'.
template <int dim>
class Space
{
public:
  Space(const DistributedMesh<dim> &mesh, int degree);

  /// A cell's control points, in the order of the lattice. The first dim + 1 are its vertices.
  const Index *points(const Index cell) const
  {
    return cell_points.data() + std::size_t(cell) * lattice.size;
  }

  /// Where a control point of a cell has its Lagrange point. All its cells round alike.
  Position<dim> position(Index cell, int point) const;

  /// The integral of each basis function over a cell, revolved if the mesh has a symmetry.
  std::array<double, max_control_points> lumped_measures(Index cell) const;

  /// The straight cell that the kernels take a cell for: its faces have the true integrals of the
  /// normal. That is the cell through its vertices, unless it is a curved tetrahedron.
  CellGeometry<dim> flat_geometry(Index cell) const;

  /// Fields are padded to whole batches of any width, and end with the sink.
  Index padded_size() const { return (n_points + 15) / 16 * 16; }
  /// Takes what unused lanes scatter, and is never read.
  Index sink() const { return padded_size(); }
  FieldOf<dim> make_field() const { return FieldOf<dim>(sink() + 1, RecordOf<dim>{}); }

  /// The axes along which the whole body can move or be pushed. A ring's radial parts cancel.
  int n_net_axes() const { return mesh.is_revolved() ? dim - 1 : dim; }
  /// Of the body that the mesh stands for.
  int body_dimension() const { return dim + static_cast<int>(mesh.symmetry()); }

  // Released names.
  bool is_on_axis(const Index point) const { return held.holds(point, dim); }
  void hold_axis(FieldOf<dim> &field) const { held.apply(field); }

  const DistributedMesh<dim> &mesh;
  const Communicator &communicator;
  const Lattice lattice;

  Index n_points = 0;
  /// The points of this rank's own cells.
  Index n_active = 0;
  GlobalIndex n_global = 0;
  /// Of the whole mesh.
  double total_measure = 0;

  /// The points of own cells, in the order of the last cell of each; those in ghosts come last.
  /// The first n_complete[c] of them lie in no cell from c on.
  std::vector<Index> by_last_cell;
  std::vector<Index> n_complete;

  std::vector<GlobalIndex> global_indices;
  /// The part of |C_sigma| in this rank's own cells.
  std::vector<double> own_measure;
  /// 1 / |C_sigma|; zero in the padding.
  std::vector<double> inverse_measure;
  /// The smallest altitude of the rank's own cells at each point, over the degree. A curved cell's
  /// shrinks with its least lumped measure, which keeps the bound for positivity.
  std::vector<double> spacing;

  HeldValues<dim> held;

  /// Reaches the points of own cells; enough between mass sweeps.
  ExchangePlan interface_plan;
  /// Reaches the points of ghost cells too.
  ExchangePlan halo_plan;

private:
  void plan_exchanges();
  void measure_points();
  void sort_by_last_cell();
  void find_axis();

  std::vector<Index> cell_points;

  std::vector<QuadraturePoint> shape_rule;
  std::vector<QuadraturePoint> face_rule;
};
} // namespace rdmood
