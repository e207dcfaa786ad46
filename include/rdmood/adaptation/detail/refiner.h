#pragma once

#include <rdmood/adaptation/detail/buffer.h>
#include <rdmood/adaptation/detail/marking.h>
#include <rdmood/base/detail/enclosure.h>
#include <rdmood/mesh/detail/bisection/leaf_mesh.h>

namespace rdmood
{
/// A mesh before it is built.
template <int dim>
struct MeshPlan
{
  Trees<dim> trees;
  Cuts cuts;

  /// For how long it holds the waves.
  double span = 0;
  bool is_unchanged = false;
  bool is_held_by_budget = false;
};

/// The control points that the fastest wave may pass before an unsteady mesh changes.
inline constexpr double points_between_adaptations = 16;

/// Chooses the cells for a flow: the fewest that have nearly the error of the finest level.
template <int dim>
class Refiner
{
public:
  /// Keeps a reference to the bisection. Only cells in which `region` may not be zero are marked.
  Refiner(const Bisection<dim> &bisection, Encloser region)
      : bisection(bisection), buffer(bisection), region(std::move(region))
  {
  }

  MeshPlan<dim> plan(const FlaggedFlow<dim> &flow, int levels, double most_cells) const;

private:
  bool may_refine(Region box, double time) const;
  std::vector<double> extra_work(const FlaggedFlow<dim> &flow) const;

  const Bisection<dim> &bisection;
  Buffer<dim> buffer;
  Encloser region;
};
} // namespace rdmood
