#pragma once

#include <rdmood/steady/linear_solver.h>

namespace rdmood
{
/// Belos's GMRES, without restarts. Its basis is in single precision, which is enough to gain the
/// few digits that a step of Newton's method needs.
class Gmres
{
public:
  /// `size` is this rank's part of a vector.
  Gmres(std::size_t size, int most_iterations, const Communicator &communicator);
  Gmres(const Gmres &) = delete;
  Gmres &operator=(const Gmres &) = delete;
  ~Gmres();

  using Product = std::function<void(const float *vector, float *result)>;
  /// Replaces the right-hand side by the solution.
  LinearSolver::Outcome solve(const Product &product, double tolerance, std::vector<float> &vector);

private:
  struct Implementation;
  std::unique_ptr<Implementation> self;
};
} // namespace rdmood
