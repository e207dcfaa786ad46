#pragma once

#include <rdmood/residual/detail/pointwise_term.h>
#include <rdmood/residual/detail/term_list.h>
#include <rdmood/residual/source_terms.h>
#include <rdmood/space/detail/fine_rule.h>

namespace rdmood
{
/// Gravity, and the rates of mass, momentum and energy that a case gives. The rates have the same
/// integrals on every level.
template <int dim>
class Sources : public PointwiseTerm<dim, Sources<dim>>
{
public:
  using typename ResidualTerm<dim>::CellValues;

  /// Throws on all ranks if a source is not finite at time zero.
  Sources(const Space<dim> &space, SourceTerms<dim> terms);

  bool empty() const { return !terms.gravity.value && !terms.rates.value; }
  /// If a rate is too thin for the cells.
  std::string warning() const override { return doubt; }

  bool moves_too_far(double first, double last) override;
  void list_forcings(std::vector<Forcing> &forcings) const override;

  void set_time(double time) override;
  bool may_surge() const override
  {
    return terms.gravity.depends_on_time || terms.rates.depends_on_time;
  }
  double fastest_rate(const FieldOf<dim> &state) const override;
  std::string explain_rate(const FieldOf<dim> &state) const override
  {
    return describe(strongest(state));
  }

  /// Of the rates, against a basis function.
  RecordOf<dim> integral(Index cell, int point) const;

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

  const SourceTerms<dim> terms;

  // Released names.
  std::string unresolved() const { return warning(); }
  bool depend_on_time() const { return may_surge(); }
  void add(const FieldOf<dim> &state, FieldOf<dim> &residual, FieldOf<dim> *predictor) const;
  void add(const std::vector<Index> &cells, const FieldOf<dim> &state, double factor,
           FieldOf<dim> &residual) const;
  CellValues projected(Index cell, const FieldOf<dim> &state) const;
  void widen(const Gas<dim> &gas, Index cell, const FieldOf<dim> &state, double dt,
             RecordOf<dim> &low, RecordOf<dim> &high) const;

private:
  using Base = PointwiseTerm<dim, Sources>;
  using Base::samples;
  using Base::space;
  friend Base;

  /// A formula's value at each sample; just one if it is constant, or zero.
  struct Values
  {
    const RecordOf<dim> &operator[](const std::size_t sample) const
    {
      return list[list.size() > 1 ? sample : 0];
    }

    FieldOf<dim> list{RecordOf<dim>{}};
    /// For a product with a function of the time: the factor of the position.
    FieldOf<dim> shape = {};
  };

  bool is_affine() const { return gravity.list.size() == 1 && rates.list.size() == 1; }
  bool needs_state() const { return static_cast<bool>(terms.gravity.value); }
  RecordOf<dim> rate(const RecordOf<dim> &u, std::size_t sample) const;
  /// For convex levels, gravity pulls on each control value alone.
  RecordOf<dim> point_rate(const RecordOf<dim> &u, Index cell, int point) const;
  RecordOf<dim> mean(const Values &values, Index cell, int point) const;
  using Term = typename SourceTerms<dim>::Term;

  /// On all ranks. A narrow feature is spread over its cell, with its total.
  void sample(const EnclosedFunction<dim> &function, double budget, FieldOf<dim> &list,
              bool may_warn);
  void start(const Term &formula, Values &values);
  void evaluate(const Term &formula, Values &values);
  bool changes_between(const Term &formula, double first, double last);

  /// Of the control points, for each cell.
  std::vector<double> spacings;
  Values gravity;
  Values rates;
  double current_time = 0;
  std::string doubt;
  /// Round the mesh.
  Region box;
  std::vector<Enclosure> signals;
  FieldOf<dim> earlier_rates;
};

extern template class PointwiseTerm<1, Sources<1>>;
extern template class PointwiseTerm<2, Sources<2>>;
extern template class PointwiseTerm<3, Sources<3>>;
} // namespace rdmood
