#pragma once

#include <rdmood/physics/gas.h>
#include <rdmood/residual/source_terms.h>
#include <rdmood/space/space.h>

namespace rdmood
{
/// The sources at the quadrature points of a rank's own cells, and what they take from the cells'
/// residuals. The rates have the same integrals on every level.
template <int dim>
class Sources
{
public:
  using CellValues = std::array<RecordOf<dim>, max_control_points>;

  /// Throws on all ranks if a source is not finite at time zero.
  Sources(const Space<dim> &space, SourceTerms<dim> terms);

  bool empty() const { return terms.empty(); }
  bool depend_on_time() const
  {
    return terms.gravity.depends_on_time || terms.rates.depends_on_time;
  }

  /// A warning, if a finer quadrature finds another total for some rate. Collective.
  std::string unresolved() const;

  /// Does not throw, since other ranks would not: see problem().
  void set_time(double time);
  /// What was wrong with the sources, if anything.
  const std::string &problem() const { return first_problem; }

  /// To the high-order residual of all cells, and to their predictor if that is given.
  void add(const FieldOf<dim> &state, FieldOf<dim> &residual, FieldOf<dim> *predictor) const;
  void add(const std::vector<Index> &cells, const FieldOf<dim> &state, double factor,
           FieldOf<dim> &residual) const;

  /// For convex levels, gravity pulls on each control value alone.
  void add_convex(const std::vector<Index> &cells, const FieldOf<dim> &state, double factor,
                  FieldOf<dim> &residual) const;

  /// The control values of what the sources add to dU/dt in a cell.
  CellValues projected(Index cell, const FieldOf<dim> &state) const;

  /// Widens bounds on a cell's primitive variables by what the sources change in a step.
  void widen(const Gas<dim> &gas, Index cell, const FieldOf<dim> &state, double dt,
             RecordOf<dim> &low, RecordOf<dim> &high) const;

  /// The source that changes some control value soonest, for its size.
  struct Strongest
  {
    /// One over the time that it takes.
    double rate = 0;
    typename SourceTerms<dim>::Kind kind{};
    bool drains = false;
    Index cell = 0;
    int point = 0;
  };
  Strongest strongest(const FieldOf<dim> &state) const;
  std::string describe(const Strongest &source) const;

private:
  using Term = typename SourceTerms<dim>::Term;

  /// A term's value at each point of each cell; just one if it is constant, or zero.
  struct Samples
  {
    const RecordOf<dim> &operator[](const std::size_t point) const
    {
      return values[values.size() > 1 ? point : 0];
    }
    FieldOf<dim> values{RecordOf<dim>{}};
  };

  const std::vector<QuadraturePoint> &rule_of(Index cell) const;
  void sample(const Term &term, Samples &samples) const;

  /// Calls visit(quadrature point, its true weight, the source there).
  template <int size, typename Visitor>
  void for_each_sample(Index cell, const FieldOf<dim> &state, const Visitor &visit) const;
  template <int size>
  void add_cell(Index cell, const FieldOf<dim> &state, double factor, FieldOf<dim> &residual,
                FieldOf<dim> *predictor) const;
  /// The mean of a term against a basis function.
  RecordOf<dim> mean(const Samples &samples, Index cell, int point) const;

  const Space<dim> &space;
  SourceTerms<dim> terms;
  std::vector<QuadraturePoint> straight_rule;
  std::vector<QuadraturePoint> curved_rule;

  /// Where each cell's points start.
  std::vector<std::size_t> starts;
  std::vector<double> weights;
  /// For each control point of each cell.
  std::vector<double> lumped;
  /// Of those points, for each cell.
  std::vector<double> spacings;
  Samples gravity;
  Samples rates;
  double current_time = 0;
  std::string first_problem;
};
} // namespace rdmood
