#include <rdmood/steady/linearisation.h>

#include <utility>

namespace rdmood
{
namespace
{
/// Solving further is wasted while shocks move, and gains nothing at the end.
constexpr double linear_tolerance = 0.1;
/// In iterations of GMRES.
constexpr int factorisation_cost = 40;
/// The largest scaled change in a difference of residuals.
constexpr double difference_step = 1e-7;
} // namespace

template <int dim>
Linearisation<dim>::Linearisation(const Space<dim> &space, SteadyResidual<dim> &equations,
                                  OwnedPointsOf<dim> &owned, const Scaling<dim> &scaling)
    : update(space.make_field()), space(space), equations(equations), owned(owned),
      scaling(scaling), nudged{update, update}
{
}

template <int dim>
bool Linearisation<dim>::is_stale(const double cfl) const
{
  if (factor_cfl == 0)
    return true;
  // Beyond a CFL number of a thousand the matrix hardly changes.
  const double growth = (1 / factor_cfl + 1e-3) / (1 / cfl + 1e-3);
  const bool is_paid_off = iterations > factorisation_cost;
  return drift > 0.5 || growth < 0.3 || (is_paid_off && (drift > 0.05 || growth > 2));
}

template <int dim>
void Linearisation<dim>::factorise(const FieldOf<dim> &state, const double cfl)
{
  constexpr int n = dim + 2;
  if (!solver)
    solver = std::make_unique<LinearSolver>(PointGraph(space, owned), n, space.communicator);
  solver->clear();
  const int size = space.lattice.size;

  const auto add_cell = [&](const Index cell, const double *entries, const std::size_t stride)
  {
    const Index *points = space.points(cell);
    for (int i = 0; i < size; ++i)
      for (int j = 0; j < size; ++j)
      {
        const LinearSolver::Block block = solver->block(points[i], points[j]);
        for (int a = 0; a < n; ++a)
          for (int b = 0; b < n && !space.held.holds(points[i], a); ++b)
            block.entries[a * block.row_length + b] +=
                scaling.weights[points[i]][a] * scaling.sizes[points[j]][b] *
                entries[(((j * n + b) * size + i) * n + a) * stride];
      }
  };
  equations.linearise(state, scaling.sizes, add_cell);
  for (const Index point : owned.points())
  {
    const LinearSolver::Block block = solver->block(point, point);
    for (int a = 0; a < n; ++a)
      block.entries[a * block.row_length + a] += space.held.holds(point, a) ? 1 : 1 / cfl;
  }
  solver->factorise();
  factor_cfl = cfl;
  drift = 0;
  iterations = 0;
}

template <int dim>
void Linearisation<dim>::multiply(const Iterate &around, const double cfl, const double *vector,
                                  double *result)
{
  constexpr int n = dim + 2;
  const std::vector<Index> &points = owned.points();
  Vector<n> largest{};
  for (std::size_t i = 0; i < points.size(); ++i)
    for (int c = 0; c < n; ++c)
      largest[c] = larger(largest[c], std::abs(vector[n * i + c]));
  const double length = space.communicator.max(norm(largest));
  const double step = length > 0 ? difference_step / length : 1;

  for (std::size_t i = 0; i < points.size(); ++i)
    nudged.state[points[i]] = around.state[points[i]] + step * scaling.sizes[points[i]] *
                                                            to_record(to_vector<n>(vector + n * i));
  owned.share(nudged.state);
  equations.evaluate(nudged.state, nudged.residual);
  for (std::size_t i = 0; i < points.size(); ++i)
  {
    const Index point = points[i];
    const auto product =
        1 / step * scaling.weights[point] * (nudged.residual[point] - around.residual[point]) +
        1 / cfl * to_record(to_vector<n>(vector + n * i));
    std::memcpy(result + n * i, &product, n * sizeof(double));
  }
}

template <int dim>
LinearSolver::Outcome Linearisation<dim>::solve(const Iterate &around, const double cfl)
{
  constexpr int n = dim + 2;
  if (is_stale(cfl))
    factorise(around.state, cfl);

  std::vector<double> right_side;
  for (const Index point : owned.points())
    for (int c = 0; c < n; ++c)
      right_side.push_back(-scaling.weights[point][c] * around.residual[point][c]);
  std::vector<double> solution;
  const LinearSolver::Outcome outcome =
      solver->solve([&](const double *x, double *y) { multiply(around, cfl, x, y); },
                    std::move(right_side), linear_tolerance, solution);
  iterations += outcome.iterations;

  const double *next = solution.data();
  for (const Index point : owned.points())
    update[point] = scaling.sizes[point] * to_record(to_vector<n>(std::exchange(next, next + n)));
  return outcome;
}

RDMOOD_INSTANTIATE_DIMS(Linearisation);
} // namespace rdmood
