#pragma once

#include <rdmood/base/detail/enclosure.h>
#include <rdmood/space/jump_projection.h>
#include <rdmood/space/space.h>

namespace rdmood
{
/// A function of the position, at one time, that can be enclosed too.
template <int dim>
struct EnclosedFunction
{
  std::function<State<dim>(const Position<dim> &)> value;
  Encloser enclose;
};

/// A quadrature of a cell or a face that is bisected where a function jumps or is narrow.
template <int dim>
struct FineRule
{
  struct Point
  {
    bernstein::Barycentric coordinates;
    /// They sum to the cell's measure; on a face, to any number.
    double weight;
    State<dim> value;
  };

  /// `face` is negative for the whole cell. `widths` are those of the function's whole range,
  /// beside which a variation may be nothing. The budget is the number of pieces.
  FineRule(const CellMap<dim> &map, int face, const EnclosedFunction<dim> &function,
           const State<dim> &widths, double budget);

  /// Whether an ordinary rule may miss something there.
  static bool is_needed(const CellMap<dim> &map, int face, const Encloser &enclose,
                        const State<dim> &widths);

  State<dim> mean() const;

  /// Whether another rule's mean is off by a noticeable share of what varies here.
  bool differs_from(const State<dim> &other_mean) const;

  /// Each with its share of the measure.
  std::vector<std::pair<State<dim>, double>> distinct_values() const;

  /// Control values with the cell's totals, each a mean of the values near its point.
  std::array<RecordOf<dim>, max_control_points> means(const Space<dim> &space, Index cell,
                                                      JumpProjection jumps) const;

  std::vector<Point> points;
  /// The pieces that still hold a jump, times its height.
  State<dim> doubt{};
};
} // namespace rdmood
