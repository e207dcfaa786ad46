#pragma once

#include <rdmood/base/communicator.h>
#include <rdmood/base/record.h>

namespace rdmood
{
/// A control point that other ranks may hold too.
struct SharedPoint
{
  Index local;
  GlobalIndex global;
  /// Whether this rank adds to it: whether it is in one of the rank's own cells.
  bool contributes;
};

/// Which points go to, and come from, which ranks.
struct ExchangePlan
{
  ExchangePlan() = default;
  ExchangePlan(const std::vector<SharedPoint> &candidates, const Communicator &communicator);

  struct Peer
  {
    int rank;
    std::vector<Index> sent;
    /// Positions in `points`.
    std::vector<Index> received;
  };

  /// In ascending order, with this rank among them.
  std::vector<Peer> peers;
  /// The points to which another rank adds.
  std::vector<Index> points;
};

/// Sums what the ranks hold at shared points, in one round of messages. All ranks add in the same
/// order, so their copies of a point stay equal bit for bit.
template <typename Value>
class BasicExchange
{
public:
  using Values = LargeVector<Value>;

  BasicExchange(const ExchangePlan &plan, const Communicator &communicator);

  /// Sends share(point), which must be complete at the plan's points.
  template <typename Share>
  void start(const Share &share)
  {
    Value *next = outgoing.data();
    for (const ExchangePlan::Peer &peer : plan.peers)
      for (const Index point : peer.sent)
        *next++ = share(point);
    post();
  }

  /// Waits, then calls use(point, total) for each of the plan's points.
  template <typename Use>
  void finish(const Use &use)
  {
    add_up();
    for (std::size_t i = 0; i < totals.size(); ++i)
      use(plan.points[i], totals[i]);
  }

  void start(const Values &field)
  {
    start([&](const Index point) { return field[point]; });
  }
  void finish(Values &field)
  {
    finish([&](const Index point, const Value &total) { field[point] = total; });
  }
  void sum(Values &field)
  {
    start(field);
    finish(field);
  }

private:
  void post();
  void add_up();

  const ExchangePlan &plan;
  Communicator communicator;
  Values outgoing;
  Values incoming;
  Values totals;
  std::vector<MPI_Request> requests;
};

template <int dim>
using ExchangeOf = BasicExchange<RecordOf<dim>>;
using Exchange = BasicExchange<Record>;
} // namespace rdmood
