#pragma once

#include <rdmood/residual/detail/residual_term.h>

namespace rdmood
{
/// When the sources and boundary values switch, and how fast they vary in between. It follows the
/// least and the largest value of each over its part of the mesh, and the parts of its formula that
/// hold only the time. So all ranks have the same.
class Timeline
{
public:
  Timeline() = default;
  Timeline(const std::vector<Forcing> &forcings, double horizon);

  /// A switch lies in a gap of some 1e-13 of the horizon, which the steps leave out. So each sees
  /// one side only. This is the end of the gap that holds a time, or else that time.
  double past_switch(double time) const;

  /// The start of the next gap.
  double next_switch(double time) const;

  /// Shortens a step between switches until the forcings are nearly linear over it.
  double fitted_step(double time, double step) const;

  double horizon = 0;
  /// Not if the table ran out of rows.
  bool is_complete = true;

private:
  struct Row
  {
    double time;
    /// The curves: two for each slot that varies.
    std::vector<double> values;
    /// Up to the next row.
    std::vector<double> variations = {};
    bool switches = false;
  };

  void measure_curves();
  double tolerance(std::size_t curve, double span) const;
  bool is_rough(std::size_t row, double leniency = 1) const;
  bool is_nearly_linear(double start, double end) const;

  std::vector<Row> rows;
  /// Of each curve: its range, and the integral of its distance from its median.
  std::vector<double> ranges;
  std::vector<double> amounts;
  std::vector<std::pair<double, double>> gaps;
};
} // namespace rdmood
