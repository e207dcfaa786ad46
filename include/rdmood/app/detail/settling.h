#pragma once

#include <deque>
#include <string>
#include <vector>

namespace rdmood
{
/// Follows a steady run's forces and mass flows. They may settle although the residual does not.
class Settling
{
public:
  using Values = std::vector<std::pair<std::string, double>>;

  void add(Values values);

  /// A sentence and a space; empty if there is too little to tell.
  std::string verdict() const;

private:
  std::deque<Values> latest;
};
} // namespace rdmood
