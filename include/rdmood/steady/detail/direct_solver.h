#pragma once

#include <memory>
#include <vector>

namespace rdmood
{
/// Trilinos's sparse LU factors (KLU) of a small matrix on this rank.
class DirectSolver
{
public:
  struct Row
  {
    std::vector<int> columns;
    std::vector<double> entries;
  };
  explicit DirectSolver(const std::vector<Row> &rows);
  DirectSolver(const DirectSolver &) = delete;
  DirectSolver &operator=(const DirectSolver &) = delete;
  ~DirectSolver();

  /// Replaces a right-hand side by the solution, or by zeros if the matrix is singular.
  void solve(std::vector<double> &vector);

private:
  struct Implementation;
  std::unique_ptr<Implementation> self;
};
} // namespace rdmood
