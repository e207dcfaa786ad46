#pragma once

#include <memory>

namespace rdmood
{
/// Starts MPI and deal.II's other libraries, and ends them when it goes out of scope.
class Libraries
{
public:
  Libraries();
  Libraries(const Libraries &) = delete;
  Libraries &operator=(const Libraries &) = delete;
  ~Libraries();

private:
  struct Implementation;
  std::unique_ptr<Implementation> self;
};
} // namespace rdmood
