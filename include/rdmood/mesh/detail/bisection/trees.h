#pragma once

#include <rdmood/mesh/detail/bisection/bisection.h>

namespace rdmood
{
/// All of a cell is wanted in cells of this depth. That may be less than its own.
struct CellWish
{
  TreeName name;
  int depth;
};

/// The same for whatever part of a root meets a ball.
template <int dim>
struct BallWish
{
  Position<dim> centre;
  double radius;
  Index root;
  int depth;
};

template <int dim>
struct Wishes
{
  /// Over all ranks, the cells of one mesh.
  std::vector<CellWish> cells;
  std::vector<BallWish<dim>> balls = {};

  /// Whether a wish may bisect a cell. One that a neighbour needs is bisected anyway.
  std::function<bool(const TreeCell<dim> &)> allows = nullptr;
};

/// For each root, its leaves in their order; but only on one rank.
template <int dim>
using Trees = std::vector<std::vector<TreeCell<dim>>>;

template <int dim>
double n_leaves(const Trees<dim> &trees, const Communicator &communicator)
{
  std::size_t count = 0;
  for (const auto &leaves : trees)
    count += leaves.size();
  return communicator.sum(static_cast<double>(count));
}

/// The coarsest conforming mesh that grants the wishes of all ranks. It is unique, so one function
/// refines and coarsens, whatever the ranks.
template <int dim>
Trees<dim> grow_trees(const Bisection<dim> &bisection, const Wishes<dim> &wishes);
} // namespace rdmood
