#pragma once

#include <rdmood/residual/flow_values.h>

namespace rdmood
{
/// U = U_old - dt * sum / |C_sigma|, where `sum` gathers the cells' residuals, with its primitives.
template <int dim>
class UpdatedState
{
public:
  UpdatedState(const Space<dim> &space, const Gas<dim> &gas)
      : state(space.make_field()), primitives(space.make_field()), space(space), gas(gas)
  {
  }

  void start_from(const FieldOf<dim> &old_state, const double step)
  {
    old = old_state.data();
    dt = step;
  }

  double step() const { return dt; }

  /// Sets the listed points from sum(point).
  template <typename Sum>
  void set_some(const Index *first, const Index *last, const Sum &sum)
  {
    const Index *const begin = first;
    for (; first < last; first += std::min<std::ptrdiff_t>(lanes, last - first))
    {
      LaneIndices points;
      for (int lane = 0; lane < lanes; ++lane)
        points[lane] = first[std::min<std::ptrdiff_t>(lane, last - first - 1)];
      set_batch(points, sum);
    }
    // Apart from the batches, whose values would otherwise leave their registers.
    if (!space.held.empty())
      for (const Index *point = begin; point < last; ++point)
        if (space.held.holds_any(*point))
          set_one(*point, sum(*point));
  }

  void set_one(const Index point, const RecordOf<dim> &sum)
  {
    state[point] = value(point, sum);
    primitives[point] = to_record(marked_primitives(gas, to_vector<dim + 2>(state[point])));
  }

  RDMOOD_INLINE RecordOf<dim> value(const Index point, const RecordOf<dim> &sum) const
  {
    return space.held.applied(point, free_value(point, sum));
  }

  FieldOf<dim> state;
  FieldOf<dim> primitives;

private:
  RDMOOD_INLINE RecordOf<dim> free_value(const Index point, const RecordOf<dim> &sum) const
  {
    return old[point] - dt * space.inverse_measure[point] * sum;
  }

  template <typename Sum>
  RDMOOD_INLINE void set_batch(const LaneIndices &points, const Sum &sum)
  {
    std::array<RecordOf<dim>, lanes> values;
    for (int lane = 0; lane < lanes; ++lane)
      values[lane] = free_value(points[lane], sum(points[lane]));
    RecordOf<dim> *states = state.data();
    RecordOf<dim> *derived = primitives.data();
    to_records(
        marked_primitives(gas, to_packs<dim + 2>([&](const int lane) { return &values[lane]; })),
        [&](const int lane, const RecordOf<dim> &w)
        {
          states[points[lane]] = values[lane];
          derived[points[lane]] = w;
        });
  }

  const Space<dim> &space;
  Gas<dim> gas;
  const RecordOf<dim> *old = nullptr;
  double dt = 0;
};
} // namespace rdmood
