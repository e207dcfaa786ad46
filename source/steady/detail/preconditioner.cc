#include <rdmood/steady/detail/couplings.h>
#include <rdmood/steady/detail/preconditioner.h>

#include <unordered_map>

namespace rdmood
{
namespace
{
/// From so many iterations of GMRES on, a strong preconditioner pays.
constexpr int many_iterations = 12;
/// Without any, the factors of the true Jacobian are close to unstable.
constexpr double least_fade = 0.03;
/// From this CFL number on, the pseudo-time step no longer helps the lean factors.
constexpr double large_cfl = 100;
/// On tetrahedra the true Jacobian's factors would take five times the memory.
template <int dim>
constexpr bool has_true_factors = dim < 3;

/// The mean direction of the flow on this rank, tilted so that no line of a grid lies across it.
template <int dim>
Vector<dim> stream_direction(const Space<dim> &space, const FieldOf<dim> &state)
{
  Vector<dim> sum = to_vector<dim>(std::array{0.05, 0.03, 0.04});
  for (Index point = 0; point < space.n_points; ++point)
    if (const Vector<dim> momentum = vector_part(to_vector<dim + 2>(state[point]));
        norm(momentum) > 0)
      sum += 1 / (norm(momentum) * space.n_points) * momentum;
  return 1 / norm(sum) * sum;
}
} // namespace

template <int dim>
Preconditioner<dim>::Preconditioner(const Space<dim> &space, SteadyResidual<dim> &equations,
                                    OwnedPointsOf<dim> &owned, const Scaling<dim> &scaling)
    : space(space), equations(equations), owned(owned), scaling(scaling)
{
}

template <int dim>
void Preconditioner<dim>::strengthen()
{
  is_strong = true;
  coarse.emplace(space, owned);
  if (has_true_factors<dim>)
  {
    fade = least_fade;
    factors.reset();
  }
}

template <int dim>
bool Preconditioner<dim>::adapt(const int iterations, const double reduction)
{
  if (!is_strong && iterations >= (has_true_factors<dim> ? 1 : 2) * many_iterations)
  {
    strengthen();
    return true;
  }
  if (fade < 1 && reduction > 0.5)
  {
    fade = std::min(1., 3 * fade);
    return true;
  }
  return false;
}

template <int dim>
void Preconditioner<dim>::arrange(const FieldOf<dim> &state)
{
  constexpr double least_cosine = 0.8;
  const Vector<dim> stream = stream_direction(space, state);
  if (factors && dot(stream, direction) > least_cosine)
    return factors->clear();
  direction = stream;
  factors.reset();
  const bool is_true = is_strong && has_true_factors<dim>;
  const Couplings couplings = couplings_of(space, is_true ? equations.jump_rows : 0);
  const std::vector<bool> is_thin = in_thin_cells(space);
  std::vector<Fill> fills(space.n_points, 0);
  for (Index point = 0; is_true && point < space.n_points; ++point)
    fills[point] = is_thin[point] ? 2 : 1;
  std::vector<Index> order = order_along(space, direction);
  if (!is_true)
    put_layers_first(couplings, is_thin, order);
  factors.emplace(couplings, std::move(order), fills);
}

template <int dim>
void Preconditioner<dim>::assemble(const FieldOf<dim> &state, const double cfl)
{
  constexpr int n = dim + 2;
  const int size = space.lattice.size;
  const auto add = [&](const Index row, const Index column, Block<dim> &block)
      __attribute__((always_inline))
  {
    scaling.scale(row, column, block);
    for (int b = 0; space.held.holds_any(row) && b < n; ++b)
      block.columns[b] = space.held.applied(row, block.columns[b]);
    block.add_to(factors->at(row, column));
  };
  const auto add_cell = [&](const Index cell, const double *entries, const std::size_t stride)
  {
    const Index *points = space.points(cell);
    for (int i = 0; i < size; ++i)
      for (int j = 0; j < size; ++j)
      {
        Block<dim> block{};
        for (int b = 0; b < n; ++b)
          if (const double *column = entries + ((j * n + b) * size + i) * n * stride; stride == 1)
            block.columns[b] = Block<dim>::column_at(column);
          else
            for (int a = 0; a < n; ++a)
              block.columns[b][a] = column[a * stride];
        add(points[i], points[j], block);
      }
  };
  const auto add_jump =
      [&](const Index cell, const Index point, const double *weights, const Block<dim> &viscosity)
  {
    for (int i = 0; i < size; ++i)
      if (weights[i] != 0)
      {
        Block<dim> block{};
        block.add(weights[i], viscosity);
        add(space.points(cell)[i], point, block);
      }
  };
  equations.linearise_fully(state, scaling.sizes, fade, add_cell, add_jump);

  for (Index point = 0; point < space.n_points; ++point)
  {
    StoredBlock<dim> &diagonal = factors->at(point, point);
    for (int a = 0; owned.contains(point) && a < n; ++a)
      diagonal[(n + 1) * a] += space.held.holds(point, a) ? 1 : 1 / cfl;
  }
}

template <int dim>
void Preconditioner<dim>::complete_shared_rows()
{
  struct Part
  {
    GlobalIndex row;
    GlobalIndex column;
    StoredBlock<dim> block;
  };
  const std::vector<GlobalIndex> &names = space.global_indices;
  std::vector<std::vector<Part>> outgoing(space.communicator.size());
  for (const ExchangePlan::Peer &peer : space.halo_plan.peers)
    for (const Index point : peer.sent)
      factors->for_row(point,
                       [&](const Index other, const auto &block)
                       {
                         if (peer.rank != space.communicator.rank() && !is_zero(block))
                           outgoing[peer.rank].push_back({names[point], names[other], block});
                       });

  std::unordered_map<GlobalIndex, Index> shared;
  for (const Index point : space.halo_plan.points)
    shared[names[point]] = point;
  // Columns beyond the overlap are dropped.
  for (const std::vector<Part> &parts : space.communicator.all_to_all(outgoing))
    for (const Part &part : parts)
      factors->for_row(shared.at(part.row),
                       [&](const Index other, auto &block)
                       {
                         if (names[other] == part.column)
                           std::transform(block.begin(), block.end(), part.block.begin(),
                                          block.begin(), std::plus<>());
                       });
}

template <int dim>
void Preconditioner<dim>::update(const FieldOf<dim> &state, const double cfl)
{
  if (has_true_factors<dim> && !is_strong && !factors && cfl >= large_cfl)
    strengthen();
  arrange(state);
  assemble(state, cfl);
  if (space.communicator.size() > 1)
    complete_shared_rows();
  if (coarse)
    coarse->update(*factors, scaling);
  factors->factorise();
}

template <int dim>
void Preconditioner<dim>::apply(FieldOf<dim> &field)
{
  if (coarse)
    coarse->take_from(field);
  owned.share(field);
  factors->solve(field);
  if (coarse)
    coarse->add_to(field);
  space.held.apply(field);
}

RDMOOD_INSTANTIATE_DIMS(Preconditioner);
} // namespace rdmood
