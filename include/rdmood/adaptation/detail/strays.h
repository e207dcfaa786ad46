#pragma once

#include <rdmood/adaptation/detail/halving.h>
#include <rdmood/physics/gas.h>
#include <rdmood/space/space.h>

namespace rdmood
{
/// The least density and pressure of some control values.
template <int dim>
struct LeastValues
{
  LeastValues &include(const RecordOf<dim> *values, const int count, const Gas<dim> &gas)
  {
    for (int i = 0; i < count; ++i)
    {
      density = std::min(density, values[i][0]);
      pressure = std::min(pressure, gas.primitives(to_vector<dim + 2>(values[i]))[dim + 1]);
    }
    return *this;
  }

  /// Whether other values keep over half of both.
  bool allow(const RecordOf<dim> *values, const int count, const Gas<dim> &gas) const
  {
    const LeastValues other = LeastValues().include(values, count, gas);
    return other.density > 0.5 * density && other.pressure > 0.5 * pressure;
  }

  double density = HUGE_VAL;
  double pressure = HUGE_VAL;
};

/// In a curved root, a half's straight edges stray from its parent's. This mends what that does to
/// a transfer's order and to its totals.
template <int dim>
class Strays
{
public:
  using Values = typename Halving<dim>::Values;

  /// Keeps references to both.
  Strays(const Space<dim> &to, const Gas<dim> &gas);

  /// The control values of a cell's position.
  Values places(const Space<dim> &space, Index cell) const;

  /// Takes values from a cell at some places to nearly the same cell at others.
  void move(const Values &from, const Values &onto, Values &values) const;

  /// Notes a new cell, which has these totals to answer for.
  void add(Index cell, const Values &values, const RecordOf<dim> &totals, Index first_result);

  /// On all ranks. The little that does not cancel between the cells goes to where the flow varies.
  void settle(std::vector<RecordOf<dim>> &results);

private:
  struct Stray
  {
    Index first_result;
    RecordOf<dim> spread;
    double measure;
  };

  RecordOf<dim> evaluate(const Values &values, const bernstein::Barycentric &at) const;
  CellGeometry<dim> tangent(const Values &places, const bernstein::Barycentric &at) const;
  Values to_control(const Values &at_points) const;

  const Space<dim> &to;
  const Gas<dim> &gas;
  int size;
  Table interpolation;
  std::vector<Stray> strays;
  RecordOf<dim> lost{};
};
} // namespace rdmood
