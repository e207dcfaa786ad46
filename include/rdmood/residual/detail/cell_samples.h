#pragma once

#include <rdmood/space/space.h>

namespace rdmood
{
/// The quadrature points of a rank's own cells, numbered one after the other, with the weights of
/// the true, revolved cells. They integrate the basis functions as Space does, so a uniform source
/// keeps a gas uniform.
template <int dim>
struct CellSamples
{
  CellSamples() = default;
  explicit CellSamples(const Space<dim> &space)
      : straight_rule(
            simplex_rule(dim, space.lattice.degree, space.lattice.degree + (dim == 1 ? 2 : 1))),
        curved_rule(curved_cell_rule(dim, space.lattice.degree)), starts(1, 0)
  {
    for (Index cell = 0; cell < space.mesh.n_owned; ++cell)
    {
      const CellMap<dim> map = space.mesh.map(cell);
      for (const QuadraturePoint &point : map.is_curved() ? curved_rule : straight_rule)
        weights.push_back(point.weight * map.measure_at(point.coordinates));
      starts.push_back(weights.size());
      std::copy_n(space.lumped_measures(cell).begin(), space.lattice.size,
                  std::back_inserter(lumped));
    }
  }

  const std::vector<QuadraturePoint> &rule_of(const Index cell) const
  {
    return starts[cell + 1] - starts[cell] == straight_rule.size() ? straight_rule : curved_rule;
  }

  std::vector<QuadraturePoint> straight_rule;
  std::vector<QuadraturePoint> curved_rule;
  /// The number of each cell's first sample.
  std::vector<std::size_t> starts;
  std::vector<double> weights;
  /// For each control point of each cell.
  std::vector<double> lumped;
};
} // namespace rdmood
