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

  /// Whether the last iteration hardly changed them.
  bool is_still() const;

  /// A sentence and a space; empty if there is too little to tell.
  std::string verdict() const;

private:
  /// The value that varied most over so many iterations, and by what share.
  std::pair<std::size_t, double> worst_over(std::size_t count) const;

  std::deque<Values> latest;
};
} // namespace rdmood
