#pragma once

#include <rdmood/residual/cell_table.h>
#include <rdmood/residual/detail/slow_flow.h>
#include <rdmood/residual/flow_values.h>
#include <rdmood/residual/residual_settings.h>

namespace rdmood
{
/// The jump terms on the faces that have a curved cell on either side, with the true derivatives;
/// and those on an axis, against the mirror image. As in Jump, each cell has its own share, which
/// sums to zero.
template <int dim, int degree>
class CurvedJumps
{
public:
  CurvedJumps(const Space<dim> &space, const ResidualSettings &settings);

  bool has(const Index cell) const { return table.has(cell); }

  /// The shares of some cells. The wave speeds come from `base`.
  void add(const std::vector<Index> &cells, const FieldOf<dim> &state, const FlowValues<dim> &base,
           const double factor, FieldOf<dim> &residual, const SlowFlow<dim> &slow = {}) const
  {
    table.for_each(cells, [&](const Share &share)
                   { add_share(share, state, base, slow, factor, residual); });
  }
  /// Released: the same for all cells.
  void add(const FieldOf<dim> &state, const FlowValues<dim> &base, FieldOf<dim> &residual) const;

  static constexpr int size = n_control_points(dim, degree);
  /// The derivatives of a cell's share on one face, by the state at each point of that cell and of
  /// the other. On an axis only the first count, and not for the radial momentum.
  struct Derivatives
  {
    const Index *other;
    bool is_axis;
    /// At the face.
    Primitives<dim> flow;
    std::array<std::array<double, size>, size> by_own;
    std::array<std::array<double, size>, size> by_other;
  };
  void differentiate(Index cell, const FlowValues<dim> &base,
                     const std::function<void(const Derivatives &)> &take) const;

private:
  /// One derivative at one point of the face, from both sides.
  struct Sample
  {
    double weight;
    std::array<double, size> own;
    std::array<double, size> other;
  };

  struct Share
  {
    const Index *own;
    const Index *other;
    bool is_axis;
    std::array<Index, dim> vertices;
    std::vector<Sample> samples;

    double speed(const FlowValues<dim> &base) const;
    Primitives<dim> flow(const FlowValues<dim> &base) const;
  };

  /// For the first (order 1) or the second derivative.
  static void add_samples(const Space<dim> &space, Corner face, Corner twin, int order,
                          double theta, const std::vector<QuadraturePoint> &rule, Share &share);
  static void add_share(const Share &share, const FieldOf<dim> &state, const FlowValues<dim> &base,
                        const SlowFlow<dim> &slow, double factor, FieldOf<dim> &residual);

  CellTable<Share> table;
};
} // namespace rdmood
