#pragma once

#include <rdmood/space/batches.h>

#include <limits>

namespace rdmood
{
/// Stands for the density in the primitives of a state that is not finite.
inline constexpr double not_finite = -std::numeric_limits<double>::infinity();

/// The primitives of control values that may be anything.
template <int dim, typename Number>
RDMOOD_INLINE Primitives<dim, Number> marked_primitives(const Gas<dim> &gas,
                                                        const State<dim, Number> &state)
{
  Primitives<dim, Number> w = gas.primitives(state);
  const Number size = abs(w[0]) + abs(w[dim + 1]);
  w[0] = select(size < -not_finite, w[0], Number(not_finite));
  return w;
}

/// What the residuals and detectors need to know of an accepted state, at each control point.
template <int dim>
struct FlowValues
{
  explicit FlowValues(const Space<dim> &space)
      : primitives(space.make_field()), wave_speeds(space.padded_size())
  {
  }

  void update(const Gas<dim> &gas, const FieldOf<dim> &state)
  {
    const RecordOf<dim> *source = state.data();
    RecordOf<dim> *target = primitives.data();
    double *speeds = wave_speeds.data();
    const std::size_t size = wave_speeds.size();
    for (std::size_t first = 0; first < size; first += lanes)
    {
      const auto w =
          gas.primitives(to_packs<dim + 2>([&](const int lane) { return source + first + lane; }));
      to_records(w, [&](const int lane, const RecordOf<dim> &record)
                 { target[first + lane] = record; });
      gas.wave_speed(w).copy_to(speeds + first, stdx::element_aligned);
    }
  }

  FieldOf<dim> primitives;
  /// |u| + c
  std::vector<double> wave_speeds;
};
} // namespace rdmood
