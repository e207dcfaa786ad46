#include <rdmood/steady/detail/gmres.h>
#include <rdmood/steady/detail/krylov_vectors.h>

#include <BelosBlockGmresIter.hpp>
#include <BelosDGKSOrthoManager.hpp>
#include <BelosOperator.hpp>

#include <optional>

namespace rdmood
{
namespace
{
using Vectors = Belos::MultiVec<double>;
using Operator = Belos::Operator<double>;

/// A new vector is made orthogonal a second time only if the first has left less of its square.
constexpr double least_remainder = 1e-4;

struct ProductOperator : Operator
{
  void Apply(const Vectors &x, Vectors &y, Belos::ETrans /*transposed*/) const override
  {
    if (product != nullptr)
      (*product)(KrylovVectors::of(x)[0], KrylovVectors::of(y)[0]);
  }
  const Gmres::Product *product = nullptr;
};

/// For a right-hand side of length one. It also passes once the residual is not finite.
struct Reduction : Belos::StatusTest<double, Vectors, Operator>
{
  Belos::StatusType checkStatus(Belos::Iteration<double, Vectors, Operator> *iteration) override
  {
    std::vector<double> norms(1);
    iteration->getNativeResiduals(&norms);
    value = norms[0];
    return getStatus();
  }
  Belos::StatusType getStatus() const override
  {
    return value > tolerance ? Belos::Failed : Belos::Passed;
  }
  void reset() override { value = 1; }
  void print(std::ostream & /*out*/, int /*indent*/) const override {}

  double tolerance = 0;
  double value = 1;
};
} // namespace

struct Gmres::Implementation
{
  Implementation(const std::size_t size, const int most_iterations,
                 const Communicator &communicator)
      : communicator(communicator), start(size, 1, communicator),
        problem(Teuchos::rcpFromRef(matrix), Teuchos::rcpFromRef(start), Teuchos::rcpFromRef(start))
  {
    orthogonaliser.setDepTol(least_remainder);
    problem.setProblem();
    problem.setLSIndex({0});
    Teuchos::ParameterList options;
    options.set("Num Blocks", most_iterations).set("Block Size", 1);
    iteration.emplace(Teuchos::rcpFromRef(problem), Teuchos::rcpFromRef(printer),
                      Teuchos::rcpFromRef(reduction), Teuchos::rcpFromRef(orthogonaliser), options);
  }

  Communicator communicator;
  ProductOperator matrix;
  KrylovVectors start;
  Belos::LinearProblem<double, Vectors, Operator> problem;
  Belos::OutputManager<double> printer;
  Reduction reduction;
  Belos::DGKSOrthoManager<double, Vectors, Operator> orthogonaliser;
  std::optional<Belos::BlockGmresIter<double, Vectors, Operator>> iteration;
};

Gmres::Gmres(const std::size_t size, const int most_iterations, const Communicator &communicator)
    : self(std::make_unique<Implementation>(size, most_iterations, communicator))
{
}

Gmres::~Gmres() = default;

LinearSolver::Outcome Gmres::solve(const Product &product, const double tolerance,
                                   std::vector<float> &vector)
{
  const double length = std::sqrt(self->communicator.sum(
      std::accumulate(vector.begin(), vector.end(), 0.,
                      [](const double sum, const double x) { return sum + x * x; })));
  if (!(length > 0 && std::isfinite(length)))
    return {0, length == 0 ? 0. : 1.};
  std::transform(vector.begin(), vector.end(), self->start[0],
                 [&](const float x) { return static_cast<float>(x / length); });
  self->matrix.product = &product;
  self->reduction.tolerance = tolerance;

  Belos::GmresIterationState<double, Vectors> state;
  state.V = Teuchos::rcpFromRef(self->start);
  const auto coefficients = Teuchos::rcp(new KrylovVectors::Dense(1, 1));
  (*coefficients)(0, 0) = 1;
  state.z = coefficients;
  auto &iteration = *self->iteration;
  iteration.resetNumIters(0);
  iteration.initializeGmres(state);
  try
  {
    iteration.iterate();
  }
  catch (const Belos::GmresIterationOrthoFailure &)
  {
    // The basis holds the exact solution, or a product was not finite.
    iteration.updateLSQR(iteration.getCurSubspaceDim() + 1);
    self->reduction.checkStatus(&iteration);
  }

  const auto solution = iteration.getCurrentUpdate();
  if (solution.is_null() || !std::isfinite(self->reduction.value))
    return {iteration.getNumIters(), 1};
  const float *const first = KrylovVectors::of(*solution)[0];
  std::transform(first, first + vector.size(), vector.begin(),
                 [&](const float x) { return static_cast<float>(length * x); });
  return {iteration.getNumIters(), self->reduction.value};
}
} // namespace rdmood
