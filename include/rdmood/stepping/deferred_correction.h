#pragma once

#include <rdmood/mood/cascade.h>
#include <rdmood/residual/residuals.h>
#include <rdmood/space/prefetcher.h>
#include <rdmood/stepping/detail/step_candidate.h>
#include <rdmood/stepping/scheme_settings.h>
#include <rdmood/stepping/stepper.h>

namespace rdmood
{
/// The paper's time stepping. The cascade checks the whole step, and each pass repeats it.
template <int dim, int degree>
class DeferredCorrection : public StepperOf<dim>, private StepCandidate<dim>
{
public:
  DeferredCorrection(Residuals<dim, degree> &residuals, Cascade<dim> &cascade, int n_nodes,
                     int n_corrections);

  bool try_step(FieldOf<dim> &state, double time, double dt) override;
  int stages() const override { return 1 + (n_corrections - 1) * (n_nodes - 1); }

private:
  using StepCandidate<dim>::result;
  using StepCandidate<dim>::start;

  void assemble() override;
  void reassemble(const Demotions &demotions, IndexSet &changed) override;
  bool changes_locally() const override { return false; }

  void sort_cells();
  /// The spatial residual of the Galerkin cells at one node, and the boundary flux of PSI's too.
  void evaluate(int node, const FieldOf<dim> &state);
  void correct(int first_node, bool is_first);
  void add_psi(int first_node, bool is_first);
  double node_fraction(const int node) const { return node / (n_nodes - 1.); }

  /// The fields of one time node. With U = U^n - dt v, v is the node's `rate`.
  struct Node
  {
    FieldOf<dim> state;
    FieldOf<dim> rate;
    FieldOf<dim> residual;
    FieldOf<dim> sum;
  };

  Residuals<dim, degree> &residuals;
  Cascade<dim> &cascade;
  const Space<dim> &space;
  int n_nodes;
  int n_corrections;
  /// Entry (m, l) integrates the Lagrange polynomial of node l from the start to node m.
  Table weights;

  std::vector<Node> nodes;
  /// The convex levels' residual, which stays that of the start of the step.
  FieldOf<dim> frozen;
  ExchangeOf<dim> exchange;
  Prefetcher<dim, degree> prefetch;

  std::vector<LaneMask> galerkin_lanes;
  PerLevel<std::vector<Index>> cells_at;

  double start_time = 0;
};
} // namespace rdmood
