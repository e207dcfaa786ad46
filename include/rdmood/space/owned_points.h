#pragma once

#include <rdmood/space/space.h>

namespace rdmood
{
/// Gives each control point to one rank: the lowest that has it in a cell of its own.
template <typename Value>
class BasicOwnedPoints
{
public:
  template <int dim>
  explicit BasicOwnedPoints(const Space<dim> &space)
      : is_owned(space.n_points, false), halo(space.halo_plan, space.communicator)
  {
    std::fill_n(is_owned.begin(), space.n_active, true);
    for (const ExchangePlan::Peer &peer : space.interface_plan.peers)
      if (peer.rank < space.communicator.rank())
        for (const Index point : peer.sent)
          is_owned[point] = false;
    for (Index point = 0; point < space.n_active; ++point)
      if (is_owned[point])
        list.push_back(point);
  }

  const std::vector<Index> &points() const { return list; }
  bool contains(const Index point) const { return is_owned[point]; }

  /// Gives every copy of a point its owner's value.
  void share(LargeVector<Value> &field)
  {
    halo.start([&](const Index point) { return is_owned[point] ? field[point] : Value{}; });
    halo.finish(field);
  }

private:
  std::vector<bool> is_owned;
  std::vector<Index> list;
  BasicExchange<Value> halo;
};

template <int dim>
using OwnedPointsOf = BasicOwnedPoints<RecordOf<dim>>;

} // namespace rdmood
