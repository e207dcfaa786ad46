#pragma once

#include <mpi.h>

#include <cstring>
#include <functional>
#include <string>
#include <type_traits>
#include <vector>

namespace rdmood
{
/// The collective operations that the solver needs, without deal.II's heavy headers.
class Communicator
{
public:
  explicit Communicator(MPI_Comm handle = MPI_COMM_WORLD) : Communicator(handle, 1 << 30) {}
  /// MPI counts in an int, so long lists travel in pieces of at most this many bytes.
  Communicator(MPI_Comm handle, int piece_bytes);

  MPI_Comm handle() const { return comm; }
  int rank() const { return my_rank; }
  int size() const { return n_ranks; }
  bool is_root() const { return my_rank == 0; }

  double min(const double value) const { return reduced(value, MPI_MIN); }
  double max(const double value) const { return reduced(value, MPI_MAX); }
  double sum(const double value) const { return reduced(value, MPI_SUM); }
  /// Reduces `count` values in place.
  void reduce(double *values, int count, MPI_Op operation) const;

  /// The text of the lowest rank that has one; empty if none has.
  std::string first_text(const std::string &own) const;

  /// Runs `work`. If it throws on any rank, every rank throws the same error, so that none hangs.
  /// The work must not communicate after a place where it can throw on some ranks only.
  void together(const std::function<void()> &work) const;

  /// The same for work that only the root does.
  void on_root(const std::function<void()> &work) const
  {
    together(is_root() ? work : [] {});
  }

  /// Runs work that communicates. A single rank gets a RunFailure if the memory runs out. One of
  /// several cannot tell the others, and so keeps its std::bad_alloc.
  void watch_memory(const std::function<void()> &work) const;

  /// Sends outgoing[r] to rank r, and returns what each rank sent to this one.
  template <typename Item>
  std::vector<std::vector<Item>> all_to_all(const std::vector<std::vector<Item>> &outgoing) const
  {
    static_assert(std::is_trivially_copyable_v<Item>);
    std::vector<Message> messages;
    messages.reserve(outgoing.size());
    for (const auto &items : outgoing)
      messages.push_back({items.data(), items.size()});

    std::vector<std::vector<Item>> incoming(n_ranks);
    deliver(messages, sizeof(Item),
            [&](const int source, const std::size_t count) -> void *
            {
              incoming[source].resize(count);
              return incoming[source].data();
            });
    return incoming;
  }

  /// Sends each item to rank_of(item), and returns those that come here, in the order of the ranks.
  template <typename Item, typename Function>
  std::vector<Item> route(std::vector<Item> items, const Function &rank_of) const
  {
    if (n_ranks == 1)
      return items;
    std::vector<std::vector<Item>> outgoing(n_ranks);
    for (const Item &item : items)
      outgoing[rank_of(item)].push_back(item);
    items.clear();
    for (const std::vector<Item> &part : all_to_all(outgoing))
      items.insert(items.end(), part.begin(), part.end());
    return items;
  }

  /// The items of all ranks, in rank order, on the root; nothing elsewhere.
  template <typename Item>
  std::vector<Item> gather(std::vector<Item> items) const
  {
    if (n_ranks == 1)
      return items;
    std::vector<std::vector<Item>> outgoing(n_ranks);
    outgoing[0] = std::move(items);
    const auto parts = all_to_all(outgoing);
    outgoing.clear();
    std::size_t count = 0;
    for (const auto &part : parts)
      count += part.size();
    std::vector<Item> all;
    all.reserve(count);
    for (const auto &part : parts)
      all.insert(all.end(), part.begin(), part.end());
    return all;
  }

  /// Gives every rank the root's vector or string.
  template <typename Container>
  void broadcast(Container &items, const int root = 0) const
  {
    static_assert(std::is_trivially_copyable_v<typename Container::value_type>);
    unsigned long count = items.size();
    MPI_Bcast(&count, 1, MPI_UNSIGNED_LONG, root, comm);
    items.resize(count);
    broadcast_items(items.data(), count, sizeof(items[0]), root);
  }

private:
  struct Message
  {
    const void *data;
    std::size_t count;
  };

  double reduced(double value, MPI_Op operation) const
  {
    reduce(&value, 1, operation);
    return value;
  }

  /// The size of the next piece of a message.
  int piece(const std::size_t left) const { return std::min<std::size_t>(piece_bytes, left); }

  void deliver(const std::vector<Message> &messages, std::size_t item_size,
               const std::function<void *(int, std::size_t)> &make_room) const;
  void broadcast_items(void *data, std::size_t count, std::size_t item_size, int root) const;

  MPI_Comm comm;
  int my_rank = 0;
  int n_ranks = 1;
  int piece_bytes;
};
} // namespace rdmood
