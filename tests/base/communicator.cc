// mpirun: 1 3
#include <rdmood/base/communicator.h>
#include <rdmood/base/errors.h>

#include <gtest/gtest.h>

#include <numeric>

using namespace rdmood;

namespace
{
/// Pieces of 20 bytes cut the items apart, and leave a short last piece in most lists.
constexpr int piece_bytes = 20;

std::vector<double> list(const int from, const int to)
{
  std::vector<double> items(5 * from + 12 * to);
  std::iota(items.begin(), items.end(), 1000.1 * from + 100 * to);
  return items;
}
} // namespace

TEST(base_communicator, lists_arrive_whole_in_pieces)
{
  const Communicator world(MPI_COMM_WORLD, piece_bytes);
  std::vector<std::vector<double>> outgoing(world.size());
  for (int rank = 0; rank < world.size(); ++rank)
    outgoing[rank] = list(world.rank() + 1, rank);
  const auto incoming = world.all_to_all(outgoing);
  for (int rank = 0; rank < world.size(); ++rank)
    EXPECT_EQ(incoming[rank], list(rank + 1, world.rank()));
}

TEST(base_communicator, a_broadcast_arrives_whole_in_pieces)
{
  const Communicator world(MPI_COMM_WORLD, piece_bytes);
  std::vector<double> items = list(world.rank(), 2);
  world.broadcast(items, world.size() - 1);
  EXPECT_EQ(items, list(world.size() - 1, 2));
}

TEST(base_communicator, every_rank_hears_that_one_has_no_memory)
{
  const Communicator world;
  try
  {
    world.on_root([] { throw std::bad_alloc(); });
    ADD_FAILURE();
  }
  catch (const RunFailure &failure)
  {
    EXPECT_NE(std::string(failure.what()).find("memory ran out"), std::string::npos);
  }
}
