#pragma once

#include <rdmood/steady/point_graph.h>

#include <memory>

namespace rdmood
{
/// Released; the steady mode has Gmres and Preconditioner instead.
///
/// Trilinos's GMRES, preconditioned by the incomplete factors of a matrix of square blocks. Each
/// rank factorises the rows of its own points and of one layer of cells around them. Vectors hold
/// a block of numbers for each owned point.
class LinearSolver
{
public:
  LinearSolver(const PointGraph &graph, int block_size, const Communicator &communicator);
  LinearSolver(const LinearSolver &) = delete;
  LinearSolver &operator=(const LinearSolver &) = delete;
  ~LinearSolver();

  /// This rank's part of the entries for two points of a cell. Row a starts at a * row_length.
  struct Block
  {
    double *entries;
    std::size_t row_length;
  };
  Block block(Index row, Index column);
  void clear();
  /// Sums the ranks' parts first.
  void factorise();

  struct Outcome
  {
    int iterations;
    /// The linear residual, over the right-hand side.
    double reduction;
  };
  using Product = std::function<void(const double *vector, double *result)>;
  Outcome solve(const Product &product, std::vector<double> right_side, double tolerance,
                std::vector<double> &solution);

private:
  struct Implementation;
  std::unique_ptr<Implementation> self;
};
} // namespace rdmood
