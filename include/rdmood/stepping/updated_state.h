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

  void start_from(const Field &old_state, const double step)
  {
    old = old_state.data();
    dt = step;
  }

  void set_all(const Field &sum)
  {
    const Record *totals = sum.data();
    const Index size = space.padded_size();
    for (Index first = 0; first < size; first += lanes)
      set_batch([&](const int lane) { return first + lane; },
                [&](const Index point) { return totals[point]; });
  }

  template <typename Sum>
  void set_some(const std::vector<Index> &points, const Sum &sum)
  {
    for_each_batch_of(points, [&](const LaneIndices &chosen, LaneMask)
                      { set_batch([&](const int lane) { return chosen[lane]; }, sum); });
  }

  void set_one(const Index point, const Record &sum)
  {
    state[point] = value(point, sum);
    primitives[point] = to_record(marked_primitives(gas, to_vector<dim + 2>(state[point])));
  }

  RDMOOD_INLINE Record value(const Index point, const Record &sum) const
  {
    return old[point] - dt * space.inverse_measure[point] * sum;
  }

  Field state;
  Field primitives;

private:
  template <typename Points, typename Sum>
  RDMOOD_INLINE void set_batch(const Points &point, const Sum &sum)
  {
    for (int lane = 0; lane < lanes; ++lane)
      state[point(lane)] = value(point(lane), sum(point(lane)));
    const auto u = to_packs<dim + 2>([&](const int lane) { return &state[point(lane)]; });
    to_records(marked_primitives(gas, u),
               [&](const int lane, const Record &w) { primitives[point(lane)] = w; });
  }

  const Space<dim> &space;
  Gas<dim> gas;
  const Record *old = nullptr;
  double dt = 0;
};
} // namespace rdmood
