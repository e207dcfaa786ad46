#pragma once

#include <rdmood/element/factored_mass.h>
#include <rdmood/residual/detail/cell_samples.h>
#include <rdmood/residual/detail/residual_term.h>

namespace rdmood
{
/// Makes a source of `Formula::rate(u, sample)`: what it adds to dU/dt, given the record of the
/// state at one of the `samples`. `Formula` derives from this class.
template <int dim, typename Formula>
class PointwiseTerm : public ResidualTerm<dim>
{
public:
  using typename ResidualTerm<dim>::Cells;
  using typename ResidualTerm<dim>::CellValues;

  explicit PointwiseTerm(const Space<dim> &space, const bool is_used = true)
      : space(space), samples(is_used ? CellSamples<dim>(space) : CellSamples<dim>())
  {
  }

  bool is_source() const override { return true; }

  void add_high_order(const Cells &cells, const FieldOf<dim> &state, const double factor,
                      FieldOf<dim> &residual, FieldOf<dim> *predictor) const override
  {
    with_degree(space.lattice.degree,
                [&](const auto degree)
                {
                  for (const Index cell : cells)
                    this->template add_cell<degree>(cell, state, factor, residual, predictor);
                });
  }

  void add_convex(const Cells &cells, const FieldOf<dim> &state, const double factor,
                  FieldOf<dim> &residual) const override
  {
    for (std::size_t c = 0; c < cells.size() && !samples.weights.empty(); ++c)
      for (int i = 0; i < space.lattice.size; ++i)
      {
        const Index point = space.points(cells[c])[i];
        residual[point] -=
            factor * lumped(cells[c], i) * formula().point_rate(state[point], cells[c], i);
      }
  }

  void add_projection(const Index cell, const FieldOf<dim> &state,
                      CellValues &values) const override
  {
    const auto add = [&](const QuadraturePoint &point, double, const RecordOf<dim> &rate)
    {
      for (int i = 0; i < space.lattice.size; ++i)
        values[i] += point.projection[i] * rate;
    };
    with_degree(space.lattice.degree,
                [&](const auto degree) {
                  this->template for_each_sample<n_control_points(dim, degree)>(cell, state, add);
                });
  }

  void add_point_rates(const Index cell, const FieldOf<dim> &state,
                       CellValues &rates) const override
  {
    for (int i = 0; i < space.lattice.size; ++i)
      rates[i] += formula().point_rate(state[space.points(cell)[i]], cell, i);
  }

protected:
  /// A formula may hide these with faster ones.
  static bool needs_state() { return true; }

  /// Whether the rate is affine in the state, and the same at every sample. It is then a
  /// polynomial, whose control values are its rates at the state's.
  static bool is_affine() { return false; }
  RecordOf<dim> point_rate(const RecordOf<dim> &u, const Index cell, const int point) const
  {
    return mean(cell, point, [&](const std::size_t sample) { return formula().rate(u, sample); });
  }

  /// Of value(sample), against a basis function.
  template <typename Function>
  RDMOOD_INLINE RecordOf<dim> mean(const Index cell, const int point, const Function &value) const
  {
    RecordOf<dim> sum{};
    std::size_t sample = samples.starts[cell];
    for (const QuadraturePoint &at : samples.rule_of(cell))
    {
      sum += samples.weights[sample] * at.basis[point] * value(sample);
      ++sample;
    }
    return sum / lumped(cell, point);
  }

  const Space<dim> &space;
  const CellSamples<dim> samples;

private:
  const Formula &formula() const { return static_cast<const Formula &>(*this); }
  double lumped(const Index cell, const int point) const
  {
    return samples.lumped[std::size_t(cell) * space.lattice.size + point];
  }

  /// Calls visit(quadrature point, its true weight, the rate there).
  template <int size, typename Visitor>
  RDMOOD_INLINE void for_each_sample(const Index cell, const FieldOf<dim> &state,
                                     const Visitor &visit) const
  {
    const Index *points = space.points(cell);
    const bool needs_state = formula().needs_state();
    std::size_t sample = samples.starts[cell];
    for (const QuadraturePoint &point : samples.rule_of(cell))
    {
      RecordOf<dim> u{};
      if (needs_state)
#pragma GCC unroll 20
        for (int i = 0; i < size; ++i)
          u += point.basis[i] * state[points[i]];
      visit(point, samples.weights[sample], formula().rate(u, sample));
      ++sample;
    }
  }

  template <int degree>
  void add_cell(const Index cell, const FieldOf<dim> &state, const double factor,
                FieldOf<dim> &residual, FieldOf<dim> *predictor) const
  {
    constexpr int size = n_control_points(dim, degree);
    std::array<RecordOf<dim>, size> tested{};
    std::array<RecordOf<dim>, size> projection{};
    const auto add =
        [&](const QuadraturePoint &point, const double weight, const RecordOf<dim> &rate)
    {
      const RecordOf<dim> weighted = weight * rate;
#pragma GCC unroll 20
      for (int i = 0; i < size; ++i)
      {
        tested[i] += point.basis[i] * weighted;
        projection[i] += point.projection[i] * rate;
      }
    };
    if (formula().is_affine() && !space.mesh.is_revolved() &&
        &samples.rule_of(cell) == &samples.straight_rule)
    {
      for (int i = 0; i < size; ++i)
        projection[i] = formula().rate(state[space.points(cell)[i]], 0);
      tested = FactoredMass<dim, degree>::defect(projection);
      for (int i = 0; i < size; ++i)
        tested[i] = lumped(cell, i) * (projection[i] - double(size) * tested[i]);
    }
    else
      for_each_sample<size>(cell, state, add);
    for (int i = 0; i < size; ++i)
    {
      const Index point = space.points(cell)[i];
      residual[point] -= factor * tested[i];
      // As for the flux, lumping is enough at degree 1.
      if (predictor != nullptr)
        (*predictor)[point] -= size == dim + 1 ? tested[i] : lumped(cell, i) * projection[i];
    }
  }
};
} // namespace rdmood
