#include <rdmood/base/communicator.h>
#include <rdmood/base/errors.h>

#include <algorithm>
#include <cstdint>

namespace rdmood
{
Communicator::Communicator(MPI_Comm handle, const int piece_bytes)
    : comm(handle), piece_bytes(std::max(piece_bytes, 1))
{
  MPI_Comm_rank(comm, &my_rank);
  MPI_Comm_size(comm, &n_ranks);
}

void Communicator::reduce(double *values, const int count, MPI_Op operation) const
{
  if (n_ranks > 1)
    MPI_Allreduce(MPI_IN_PLACE, values, count, MPI_DOUBLE, operation, comm);
}

std::string Communicator::first_text(const std::string &own) const
{
  const int first = static_cast<int>(min(own.empty() ? n_ranks : my_rank));
  std::string result = own;
  if (first < n_ranks)
    broadcast(result, first);
  return result;
}

void Communicator::together(const std::function<void()> &work) const
{
  constexpr char bad_input = 'i';
  constexpr char other = 'r';
  std::string problem;
  try
  {
    work();
  }
  catch (const InputError &error)
  {
    problem = text(bad_input, error.what());
  }
  catch (const std::bad_alloc &)
  {
    problem = text(other, out_of_memory);
  }
  catch (const std::exception &error)
  {
    problem = text(other, error.what());
  }

  problem = first_text(problem);
  if (problem.empty())
    return;
  if (problem[0] == bad_input)
    throw InputError(problem.substr(1));
  throw RunFailure(problem.substr(1));
}

void Communicator::watch_memory(const std::function<void()> &work) const
{
  try
  {
    work();
  }
  catch (const std::bad_alloc &)
  {
    if (n_ranks > 1)
      throw;
    throw RunFailure(out_of_memory);
  }
}

void Communicator::deliver(const std::vector<Message> &messages, const std::size_t item_size,
                           const std::function<void *(int, std::size_t)> &make_room) const
{
  constexpr int tag = 7001;
  std::vector<std::uint64_t> outgoing(n_ranks);
  std::vector<std::uint64_t> incoming(n_ranks);
  for (int r = 0; r < n_ranks; ++r)
    outgoing[r] = messages[r].count;
  MPI_Alltoall(outgoing.data(), 1, MPI_UINT64_T, incoming.data(), 1, MPI_UINT64_T, comm);

  // Pieces with one source and tag arrive in order.
  std::vector<MPI_Request> requests;
  for (int r = 0; r < n_ranks; ++r)
  {
    char *const room = static_cast<char *>(make_room(r, incoming[r]));
    for (std::size_t done = 0, bytes = incoming[r] * item_size; done < bytes; done += piece_bytes)
      MPI_Irecv(room + done, piece(bytes - done), MPI_BYTE, r, tag, comm, &requests.emplace_back());
  }
  for (int r = 0; r < n_ranks; ++r)
  {
    const char *const data = static_cast<const char *>(messages[r].data);
    for (std::size_t done = 0, bytes = outgoing[r] * item_size; done < bytes; done += piece_bytes)
      MPI_Isend(data + done, piece(bytes - done), MPI_BYTE, r, tag, comm, &requests.emplace_back());
  }
  MPI_Waitall(static_cast<int>(requests.size()), requests.data(), MPI_STATUSES_IGNORE);
}

void Communicator::broadcast_items(void *data, const std::size_t count, const std::size_t item_size,
                                   const int root) const
{
  for (std::size_t done = 0, bytes = count * item_size; done < bytes; done += piece_bytes)
    MPI_Bcast(static_cast<char *>(data) + done, piece(bytes - done), MPI_BYTE, root, comm);
}
} // namespace rdmood
