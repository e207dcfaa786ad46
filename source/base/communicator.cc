#include <rdmood/base/communicator.h>
#include <rdmood/base/errors.h>

namespace rdmood
{
namespace
{
/// Counting in items, not bytes, keeps large messages within MPI's int.
class ItemType
{
public:
  explicit ItemType(const std::size_t size)
  {
    MPI_Type_contiguous(static_cast<int>(size), MPI_BYTE, &type);
    MPI_Type_commit(&type);
  }
  ItemType(const ItemType &) = delete;
  ItemType &operator=(const ItemType &) = delete;
  ~ItemType() { MPI_Type_free(&type); }

  MPI_Datatype type = MPI_DATATYPE_NULL;
};
} // namespace

Communicator::Communicator(MPI_Comm handle) : comm(handle)
{
  MPI_Comm_rank(comm, &my_rank);
  MPI_Comm_size(comm, &n_ranks);
}

void Communicator::reduce(double *values, const int count, MPI_Op operation) const
{
  if (n_ranks > 1)
    MPI_Allreduce(MPI_IN_PLACE, values, count, MPI_DOUBLE, operation, comm);
}

double Communicator::min(double value) const
{
  reduce(&value, 1, MPI_MIN);
  return value;
}

double Communicator::max(double value) const
{
  reduce(&value, 1, MPI_MAX);
  return value;
}

double Communicator::sum(double value) const
{
  reduce(&value, 1, MPI_SUM);
  return value;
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

void Communicator::on_root(const std::function<void()> &work) const
{
  together(is_root() ? work : [] {});
}

void Communicator::deliver(const std::vector<Message> &messages, const std::size_t item_size,
                           const std::function<void *(int, int)> &make_room) const
{
  constexpr int tag = 7001;
  std::vector<int> outgoing(n_ranks);
  std::vector<int> incoming(n_ranks);
  for (int r = 0; r < n_ranks; ++r)
    outgoing[r] = messages[r].count;
  MPI_Alltoall(outgoing.data(), 1, MPI_INT, incoming.data(), 1, MPI_INT, comm);

  const ItemType item(item_size);
  std::vector<MPI_Request> requests;
  for (int r = 0; r < n_ranks; ++r)
    if (incoming[r] > 0)
      MPI_Irecv(make_room(r, incoming[r]), incoming[r], item.type, r, tag, comm,
                &requests.emplace_back());
  for (int r = 0; r < n_ranks; ++r)
    if (outgoing[r] > 0)
      MPI_Isend(messages[r].data, outgoing[r], item.type, r, tag, comm, &requests.emplace_back());
  MPI_Waitall(static_cast<int>(requests.size()), requests.data(), MPI_STATUSES_IGNORE);
}

void Communicator::broadcast_items(void *data, const int count, const std::size_t item_size,
                                   const int root) const
{
  const ItemType item(item_size);
  MPI_Bcast(data, count, item.type, root, comm);
}
} // namespace rdmood
