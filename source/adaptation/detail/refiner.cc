#include <rdmood/adaptation/detail/mesh_sequence.h>
#include <rdmood/adaptation/detail/refiner.h>

#include <utility>

namespace rdmood
{
namespace
{
/// The estimate is trusted this far.
constexpr int most_new_levels = 2;

/// Beyond that of a Galerkin cell.
constexpr double work_of_demoted = 2.5;
constexpr double work_of_curved = 4;

/// A budget counts as spent from this share on.
constexpr double spent_share = 0.9;
constexpr int most_trials = 12;

template <int dim>
double fastest_rate(const FlaggedFlow<dim> &flow)
{
  double rate = 0;
  for (Index point = 0; point < flow.space.n_active; ++point)
    rate = std::max(
        rate, flow.gas.wave_speed(flow.gas.primitives(to_vector<dim + 2>(flow.state[point]))) /
                  flow.space.spacing[point]);
  return flow.space.communicator.max(rate);
}

/// The time until the next adaptation, as if the mesh already had the depth that it is to get.
template <int dim>
double span_for(const FlaggedFlow<dim> &flow, const std::vector<CellError> &errors,
                const double threshold)
{
  std::array<double, 2> deepest{};
  for (const CellError &cell : errors)
    deepest = {std::max<double>(deepest[0], cell.depth),
               std::max<double>(deepest[1], std::isfinite(threshold) ? cell.depth_for(threshold)
                                                                     : cell.most_depth)};
  flow.space.communicator.reduce(deepest.data(), deepest.size(), MPI_MAX);
  return points_between_adaptations / fastest_rate(flow) *
         std::exp2(-std::floor(std::max(0., deepest[1] - deepest[0]) / dim));
}

/// Compares sums of scrambled names.
template <int dim>
bool are_same_cells(const Trees<dim> &trees, const std::vector<CellWish> &cells,
                    const Communicator &communicator)
{
  const auto scrambled = [](const TreeName &name)
  {
    const std::uint64_t bits = (name.path * 0x9E3779B97F4A7C15 + name.root) * 0x9E3779B97F4A7C15;
    return (bits ^ bits >> 32) * 0x9E3779B97F4A7C15;
  };
  std::uint64_t difference = 0;
  for (const auto &leaves : trees)
    for (const TreeName &leaf : leaves)
      difference += scrambled(leaf);
  for (const CellWish &cell : cells)
    difference -= scrambled(cell.name);
  MPI_Allreduce(MPI_IN_PLACE, &difference, 1, MPI_UINT64_T, MPI_SUM, communicator.handle());
  return difference == 0;
}

/// Raises a threshold until count(threshold) is just within the budget. That is its last call.
/// model(threshold) is a cheap guess that rises and falls with it.
template <typename Count, typename Model>
void spend(const double budget, const double threshold, const double first_count,
           const Count &count, const Model &model)
{
  // The Illinois method, along the model. Far above any error, both count the roots.
  constexpr double far_above = 512;
  constexpr double precision = 0.01;
  const double aim = 0.5 * (1 + spent_share) * budget;
  std::array<double, 2> ends{threshold, threshold + far_above};
  std::array<double, 2> misses{first_count - aim, model(ends[1]) - aim};
  for (int trial = 1, last_side = 0;; ++trial)
  {
    const double share = misses[0] / (misses[0] - misses[1]);
    const double guess = (1 - share) * model(ends[0]) + share * model(ends[1]);
    std::array<double, 2> bracket = ends;
    while (bracket[1] - bracket[0] > precision && trial < most_trials)
    {
      const double middle = 0.5 * (bracket[0] + bracket[1]);
      bracket[model(middle) > guess ? 0 : 1] = middle;
    }
    const double found = count(bracket[1]);
    const int side = found > budget ? 0 : 1;
    if (side == 1 && (found >= spent_share * budget || bracket[1] == ends[1]))
      return;
    ends[side] = bracket[1];
    misses[side] = found - aim;
    if (std::exchange(last_side, side) == side)
      misses[1 - side] /= 2;
  }
}
} // namespace

template <int dim>
bool Refiner<dim>::may_refine(Region box, const double time) const
{
  const Enclosure values = region(box.during(time, time))[0];
  return values.low != 0 || values.high != 0;
}

template <int dim>
std::vector<double> Refiner<dim>::extra_work(const FlaggedFlow<dim> &flow) const
{
  const DistributedMesh<dim> &mesh = flow.space.mesh;
  std::uint16_t most = 1;
  for (const std::uint16_t count : flow.demotions)
    most = std::max(most, count);
  const double n_steps = mesh.communicator.max(most);
  std::vector<double> work(bisection.n_roots(), 0);
  for (Index cell = 0; cell < mesh.n_owned; ++cell)
    work[bisection.name_of(mesh.cells[cell]).root] +=
        (flow.is_steady() ? 0 : work_of_demoted * flow.demotions[cell] / n_steps) +
        (mesh.is_curved(cell) ? work_of_curved : 0);
  return work;
}

template <int dim>
MeshPlan<dim> Refiner<dim>::plan(const FlaggedFlow<dim> &flow, const int levels,
                                 const double most_cells) const
{
  const DistributedMesh<dim> &mesh = flow.space.mesh;
  std::vector<CellError> errors = cell_errors(flow, levels);
  Wishes<dim> wishes;
  for (Index cell = 0; cell < mesh.n_owned; ++cell)
  {
    Region box;
    for (int v = 0; region && v <= dim; ++v)
      box.include(mesh.cells[cell].vertices[v].position);
    if (region && !may_refine(box, flow.time))
      errors[cell].most_depth = 0;
    wishes.cells.push_back({bisection.name_of(mesh.cells[cell]), 0});
  }
  if (region)
    wishes.allows = [&](const TreeCell<dim> &cell)
    {
      Region box;
      for (const PackedNode node : cell.nodes)
        box.include(bisection.position(cell.root, node));
      return may_refine(box, flow.time);
    };

  const int most_new = dim * (flow.is_steady() ? most_new_steady_levels : most_new_levels);
  const auto wanted_depth = [&](const CellError &cell, const double threshold)
  { return std::min(cell.depth_for(threshold), cell.depth + most_new); };
  MeshPlan<dim> result;
  const auto grow = [&](const double threshold)
  {
    for (Index cell = 0; cell < mesh.n_owned; ++cell)
      wishes.cells[cell].depth = wanted_depth(errors[cell], threshold);
    if (!flow.is_steady())
    {
      result.span = span_for(flow, errors, threshold);
      wishes.balls = buffer.round(wishes.cells, flow.space, flow.gas, flow.state, result.span);
    }
    result.trees = {};
    result.trees = grow_trees(bisection, wishes);
    return n_leaves(result.trees, mesh.communicator);
  };
  const double threshold = threshold_for_finest(errors, mesh.communicator);
  const double budget = std::max<double>(most_cells, bisection.n_roots());
  const auto n_wished = [&](const double at)
  {
    double sum = 0;
    for (const CellError &cell : errors)
      sum += std::ldexp(1., wanted_depth(cell, at) - cell.depth);
    return mesh.communicator.sum(sum);
  };
  // Trees that are sure to be too large might not fit into the memory.
  const double least = n_wished(threshold);
  const double count = least > budget ? least : grow(threshold);
  result.is_held_by_budget = count > budget;
  if (result.is_held_by_budget)
    spend(budget, threshold, count, grow, n_wished);
  result.is_unchanged = are_same_cells(result.trees, wishes.cells, mesh.communicator);
  result.cuts = balanced_cuts(bisection, result.trees, extra_work(flow));
  return result;
}

RDMOOD_INSTANTIATE_DIMS(Refiner);
} // namespace rdmood
