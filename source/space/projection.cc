#include <rdmood/space/detail/cell_average.h>
#include <rdmood/space/detail/rough_cells.h>
#include <rdmood/space/mapped_rule.h>
#include <rdmood/space/projection.h>

#include <numeric>

namespace rdmood
{
namespace
{
using Weights = std::vector<std::array<double, max_control_points>>;

/// For each point of a rule, its weight in each control value's mean. For sub-cells, Sinkhorn's
/// scaling turns sharp powers of the basis into weights that keep the cell's totals too.
Weights means(const std::vector<QuadraturePoint> &rule, const int size, const JumpProjection jumps)
{
  const bool is_sharp = jumps == JumpProjection::sub_cell;
  Weights weights(rule.size());
  std::array<double, max_control_points> measures{};
  for (std::size_t q = 0; q < rule.size(); ++q)
    for (int i = 0; i < size; ++i)
    {
      measures[i] += rule[q].weight * rule[q].basis[i];
      weights[q][i] = rule[q].weight * std::pow(rule[q].basis[i], is_sharp ? 8 : 1);
    }

  constexpr int most_rounds = 5000;
  double misfit = 1;
  for (int round = 0; round < most_rounds && misfit > 1e-14; ++round)
  {
    std::array<double, max_control_points> totals{};
    misfit = 0;
    for (std::size_t q = 0; q < rule.size(); ++q)
    {
      const double share =
          std::inner_product(measures.begin(), measures.begin() + size, weights[q].begin(), 0.) /
          rule[q].weight;
      misfit = std::max(misfit, std::abs(share - 1));
      for (int i = 0; i < size; ++i)
      {
        weights[q][i] /= share;
        totals[i] += weights[q][i];
      }
    }
    for (auto &point : weights)
      for (int i = 0; i < size; ++i)
        point[i] /= totals[i];
  }
  return weights;
}

/// Projects samples of the state in one cell.
template <int dim>
class CellProjector
{
public:
  using CellValues = std::array<RecordOf<dim>, max_control_points>;

  CellProjector(const Lattice &lattice, const Gas<dim> &gas, const JumpProjection jumps)
      : rule(sampling_rule<dim>(lattice.degree)), size(lattice.size), gas(gas),
        curved_rule(sampling_rule<dim>(std::max(lattice.degree, 2))),
        curved_size(n_control_points(dim, std::max(lattice.degree, 2))), jumps(jumps),
        straight_means(means(rule, size, jumps))
  {
  }

  CellValues operator()(const FieldOf<dim> &samples, const CellMap<dim> &map) const
  {
    std::vector<QuadraturePoint> mapped;
    const auto &points = map.is_uniform() ? rule : mapped = mapped_rule(rule, map, size);
    const CellValues best = best_fit(points, size, samples);
    if (is_admissible(best) && is_smooth(samples))
      return best;

    const Weights weights = map.is_uniform() ? straight_means : means(points, size, jumps);
    CellValues values{};
    for (int i = 0; i < size; ++i)
      for (std::size_t q = 0; q < points.size(); ++q)
        values[i] += weights[q][i] * samples[q];
    return values;
  }

  const std::vector<QuadraturePoint> rule;

private:
  static CellValues best_fit(const std::vector<QuadraturePoint> &points, const int n_basis,
                             const FieldOf<dim> &samples)
  {
    // Relative to one sample, a constant is reproduced exactly.
    CellValues values{};
    for (int i = 0; i < n_basis; ++i)
    {
      for (std::size_t q = 0; q < points.size(); ++q)
        values[i] += points[q].projection[i] * (samples[q] - samples[0]);
      values[i] += samples[0];
    }
    return values;
  }

  bool is_admissible(const CellValues &values) const
  {
    return std::all_of(values.begin(), values.begin() + size,
                       [&](const RecordOf<dim> &u)
                       { return gas.is_admissible(to_vector<dim + 2>(u)); });
  }

  /// The best polynomial misses a jump by a fair part of its height, and smooth data by far less.
  bool is_smooth(const FieldOf<dim> &samples) const
  {
    const CellValues values = best_fit(curved_rule, curved_size, samples);
    constexpr double tolerated_share = 0.15;
    constexpr double negligible = 1e-5;
    RecordOf<dim> low = samples[0];
    RecordOf<dim> high = samples[0];
    RecordOf<dim> miss{};
    for (std::size_t q = 0; q < rule.size(); ++q)
    {
      RecordOf<dim> error = samples[q];
      for (int i = 0; i < curved_size; ++i)
        error -= curved_rule[q].basis[i] * values[i];
      miss = larger(miss, larger(error, -error));
      low = smaller(low, samples[q]);
      high = larger(high, samples[q]);
    }

    // The momentum is judged as a whole, so that the axes do not matter.
    const auto sizes = [](const RecordOf<dim> &r) {
      return std::array<double, 3>{r[0], norm(vector_part(to_vector<dim + 2>(r))), r[dim + 1]};
    };
    const std::array<double, 3> scale{high[0], std::sqrt(high[0] * high[dim + 1]), high[dim + 1]};
    for (int c = 0; c < 3; ++c)
      if (sizes(miss)[c] > tolerated_share * sizes(high - low)[c] + negligible * scale[c])
        return false;
    return true;
  }

  int size;
  Gas<dim> gas;
  /// At the same points, of degree 2 at least: a plane would miss a smooth extremum too.
  std::vector<QuadraturePoint> curved_rule;
  int curved_size;
  JumpProjection jumps;
  Weights straight_means;
};
} // namespace

template <int dim>
FieldOf<dim> project(const Space<dim> &space, const Gas<dim> &gas, const FlowFunction<dim> &flow,
                     const JumpProjection jumps)
{
  return project_finely(space, gas, flow, nullptr, jumps);
}

template <int dim>
FieldOf<dim> project_finely(const Space<dim> &space, const Gas<dim> &gas,
                            const FlowFunction<dim> &flow, const Encloser &enclose,
                            const JumpProjection jumps, std::vector<int> *doubtful)
{
  RoughCells<dim> rough(space, {flow, enclose}, RoughCells<dim>::budget_for_once);
  const CellProjector<dim> projector(space.lattice, gas, jumps);
  FieldOf<dim> samples(projector.rule.size());
  const auto values_of = [&](const Index cell)
  {
    const CellMap<dim> map = space.mesh.map(cell);
    for (std::size_t q = 0; q < samples.size(); ++q)
      samples[q] = to_record(gas.state(flow(map.position(projector.rule[q].coordinates))));
    auto values = projector(samples, map);
    if (!rough.has(cell))
      return values;
    FineRule<dim> fine = rough.rule(cell);
    for (auto &point : fine.points)
      point.value = gas.state(point.value);
    const auto lumped = space.lumped_measures(cell);
    const RecordOf<dim> total =
        std::inner_product(lumped.begin(), lumped.end(), values.begin(), RecordOf<dim>{});
    const bool is_missed = fine.differs_from(
        to_vector<dim + 2>(total / std::accumulate(lumped.begin(), lumped.end(), 0.)));
    return is_missed ? fine.means(space, cell, jumps) : values;
  };
  FieldOf<dim> state = average_over_cells(space, values_of);
  if (doubtful != nullptr)
    *doubtful = rough.doubtful_slots();
  return state;
}

RDMOOD_INSTANTIATE_FUNCTION(project);
RDMOOD_INSTANTIATE_FUNCTION(project_finely);
} // namespace rdmood
