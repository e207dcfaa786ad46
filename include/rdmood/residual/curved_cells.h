#pragma once

#include <rdmood/physics/gas.h>
#include <rdmood/residual/cell_table.h>
#include <rdmood/space/space.h>

namespace rdmood
{
/// The kernels take every cell for straight. This adds what the curved ones lack for the
/// high-order schemes, from matrices of their own. Each addition sums to zero over its cell.
template <int dim, int degree>
class CurvedCells
{
public:
  CurvedCells(const Space<dim> &space, const Gas<dim> &gas);

  bool has(const Index cell) const { return table.has(cell); }

  /// To the weak residual of some cells, and to their predictor if that is given.
  void add_flux(const std::vector<Index> &cells, const FieldOf<dim> &state, double factor,
                FieldOf<dim> &residual, FieldOf<dim> *predictor = nullptr) const;
  /// Released: the same for all cells.
  void add_flux(const FieldOf<dim> &state, FieldOf<dim> &residual, FieldOf<dim> *predictor) const;

  /// To (D - M) v.
  void add_mass_defect(const FieldOf<dim> &rate, FieldOf<dim> &sum) const
  {
    table.for_each([&](const Cell &cell) { add_defect(cell, rate, 1, sum); });
  }
  void add_mass_defect(const std::vector<Index> &cells, const FieldOf<dim> &rate,
                       const double factor, FieldOf<dim> &sum) const
  {
    table.for_each(cells, [&](const Cell &cell) { add_defect(cell, rate, factor, sum); });
  }

private:
  static constexpr int size = n_control_points(dim, degree);
  using Values = std::array<RecordOf<dim>, size>;

  /// One for each axis. A revolved cell also has the radial pressure alone.
  static constexpr int max_fluxes = dim + (dim == 2 ? 1 : 0);

  /// Entry (j, i) takes value j to control point i.
  using Matrix = std::array<std::array<double, size>, size>;

  struct Cell
  {
    std::array<Index, size> points;

    /// They take each flux at the Lagrange points.
    std::array<Matrix, max_fluxes> weak;
    std::array<Matrix, max_fluxes> predictor;
    Matrix mass_defect;
  };

  std::array<Values, max_fluxes> fluxes(const Cell &cell, const FieldOf<dim> &state) const;

  static void add_product(const Cell &cell, const Matrix *matrices, const Values *values, int count,
                          double factor, FieldOf<dim> &sum);
  static void add_defect(const Cell &cell, const FieldOf<dim> &rate, double factor,
                         FieldOf<dim> &sum);

  Gas<dim> gas;
  int n_fluxes;
  CellTable<Cell> table;
};
} // namespace rdmood
