#include <rdmood/base/errors.h>
#include <rdmood/space/exchange.h>

#include <algorithm>
#include <limits>
#include <map>

namespace rdmood
{
namespace
{
struct Holder
{
  int rank;
  SharedPoint point;
};

/// Tells a rank about another holder of its point.
struct Introduction
{
  SharedPoint own;
  Holder other;
};

/// Each point has a directory rank, which hears from all its holders and introduces them.
std::vector<Introduction> meet(const std::vector<SharedPoint> &candidates,
                               const Communicator &communicator)
{
  GlobalIndex highest = 0;
  for (const SharedPoint &point : candidates)
    highest = std::max(highest, point.global);
  const auto range = static_cast<GlobalIndex>(communicator.max(static_cast<double>(highest))) + 1;

  std::vector<std::vector<SharedPoint>> claims(communicator.size());
  for (const SharedPoint &point : candidates)
    claims[point.global * communicator.size() / range].push_back(point);
  claims = communicator.all_to_all(claims);

  std::map<GlobalIndex, std::vector<Holder>> directory;
  for (int rank = 0; rank < communicator.size(); ++rank)
    for (const SharedPoint &point : claims[rank])
      directory[point.global].push_back({rank, point});

  std::vector<std::vector<Introduction>> replies(communicator.size());
  for (const auto &entry : directory)
    for (const Holder &holder : entry.second)
      for (const Holder &other : entry.second)
        if (other.rank != holder.rank)
          replies[holder.rank].push_back({holder.point, other});

  // Directory ranks hold ascending ranges, so this is sorted by global index.
  std::vector<Introduction> introductions;
  for (const auto &part : communicator.all_to_all(replies))
    introductions.insert(introductions.end(), part.begin(), part.end());
  return introductions;
}
} // namespace

ExchangePlan::ExchangePlan(const std::vector<SharedPoint> &candidates,
                           const Communicator &communicator)
{
  std::map<int, Peer> by_rank;
  for (const auto &[own, other] : meet(candidates, communicator))
  {
    if (own.contributes)
      by_rank[other.rank].sent.push_back(own.local);
    if (!other.point.contributes)
      continue;
    if (points.empty() || points.back() != own.local)
    {
      points.push_back(own.local);
      if (own.contributes)
      {
        by_rank[communicator.rank()].sent.push_back(own.local);
        by_rank[communicator.rank()].received.push_back(points.size() - 1);
      }
    }
    by_rank[other.rank].received.push_back(points.size() - 1);
  }

  for (auto &[rank, peer] : by_rank)
  {
    peer.rank = rank;
    peers.push_back(std::move(peer));
  }
}

template <typename Value>
BasicExchange<Value>::BasicExchange(const ExchangePlan &plan, const Communicator &communicator)
    : plan(plan), communicator(communicator), totals(plan.points.size())
{
  for (const ExchangePlan::Peer &peer : plan.peers)
  {
    outgoing.resize(outgoing.size() + peer.sent.size());
    incoming.resize(incoming.size() + peer.received.size());
  }
  requests.reserve(2 * plan.peers.size());

  constexpr int most_records = std::numeric_limits<int>::max() / n_slots<Value>;
  if (communicator.max(std::max(outgoing.size(), incoming.size())) > most_records)
    throw RunFailure(
        text("A rank shares more than ", most_records, " points with others. Use more ranks."));
}

template <typename Value>
void BasicExchange<Value>::post()
{
  constexpr int tag = 7002;
  const Value *out = outgoing.data();
  Value *in = incoming.data();
  for (const ExchangePlan::Peer &peer : plan.peers)
  {
    if (peer.rank == communicator.rank())
      std::copy_n(out, peer.sent.size(), in);
    else
    {
      if (!peer.received.empty())
        MPI_Irecv(in, static_cast<int>(n_slots<Value> * peer.received.size()), MPI_DOUBLE,
                  peer.rank, tag, communicator.handle(), &requests.emplace_back());
      if (!peer.sent.empty())
        MPI_Isend(out, static_cast<int>(n_slots<Value> * peer.sent.size()), MPI_DOUBLE, peer.rank,
                  tag, communicator.handle(), &requests.emplace_back());
    }
    out += peer.sent.size();
    in += peer.received.size();
  }
}

template <typename Value>
void BasicExchange<Value>::add_up()
{
  if (!requests.empty())
    MPI_Waitall(static_cast<int>(requests.size()), requests.data(), MPI_STATUSES_IGNORE);
  requests.clear();

  std::fill(totals.begin(), totals.end(), Value{});
  const Value *next = incoming.data();
  for (const ExchangePlan::Peer &peer : plan.peers)
    for (const Index position : peer.received)
      totals[position] += *next++;
}

template class BasicExchange<Record>;
template class BasicExchange<WideRecord>;
} // namespace rdmood
