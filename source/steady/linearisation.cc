#include <rdmood/steady/linearisation.h>

#include <numeric>
#include <utility>

namespace rdmood
{
namespace
{
/// Solving further is wasted while shocks move, and gains nothing at the end.
constexpr double linear_tolerance = 0.1;
/// In iterations of GMRES.
constexpr int factorisation_cost = 15;
/// Further ones gain no more than those of the next step of Newton's method, and cost more.
constexpr int most_linear_iterations = 50;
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
void Linearisation<dim>::precondition(const float *vector)
{
  for (const Index point : owned.points())
    update[point] = to_record(to_vector<dim + 2>(std::exchange(vector, vector + dim + 2)));
  preconditioner->apply(update);
}

template <int dim>
void Linearisation<dim>::multiply_update(const Iterate &around, const double cfl, float *result)
{
  constexpr int n = dim + 2;
  RecordOf<dim> largest{};
  for (const Index point : owned.points())
    largest = larger(largest, update[point] * update[point]);
  const Vector<n> squares = to_vector<n>(largest);
  const double length = space.communicator.max(
      std::sqrt(std::accumulate(squares.entries.begin(), squares.entries.end(), 0.)));
  const double step =
      length > 0 ? difference_step / (length * equations.slow_flow.least_share()) : 1;

  for (const Index point : owned.points())
    nudged.state[point] = around.state[point] + step * scaling.change(point, update[point]);
  owned.share(nudged.state);
  equations.evaluate(nudged.state, nudged.residual);

  for (const Index point : owned.points())
  {
    const auto product =
        1 / step * scaling.scaled_residual(point, nudged.residual[point] - around.residual[point]) +
        1 / cfl * update[point];
    for (int c = 0; c < n; ++c)
      *result++ = static_cast<float>(product[c]);
  }
}

template <int dim>
LinearSolver::Outcome Linearisation<dim>::solve(const Iterate &around, const double cfl)
{
  constexpr int n = dim + 2;
  if (!gmres)
  {
    preconditioner = std::make_unique<Preconditioner<dim>>(space, equations, owned, scaling);
    gmres = std::make_unique<Gmres>(n * owned.points().size(), most_linear_iterations,
                                    space.communicator);
  }
  if (is_stale(cfl))
  {
    preconditioner->update(around.state, cfl);
    factor_cfl = cfl;
    drift = 0;
    iterations = 0;
  }

  std::vector<float> vector;
  vector.reserve(n * owned.points().size());
  for (const Index point : owned.points())
  {
    const RecordOf<dim> scaled = scaling.scaled_residual(point, around.residual[point]);
    for (int c = 0; c < n; ++c)
      vector.push_back(static_cast<float>(-scaled[c]));
  }
  const auto product = [&](const float *x, float *y)
  {
    precondition(x);
    multiply_update(around, cfl, y);
  };
  const LinearSolver::Outcome outcome = gmres->solve(product, linear_tolerance, vector);
  iterations += outcome.iterations;

  precondition(vector.data());
  for (const Index point : owned.points())
    update[point] = scaling.change(point, update[point]);
  if (preconditioner->adapt(outcome.iterations, outcome.reduction))
    expire();
  return outcome;
}

RDMOOD_INSTANTIATE_DIMS(Linearisation);
} // namespace rdmood
