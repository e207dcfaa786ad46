#include <rdmood/app/memory.h>

namespace rdmood
{
double available_bytes(const Communicator &communicator)
{
  return available_memory(communicator).bytes;
}
} // namespace rdmood
