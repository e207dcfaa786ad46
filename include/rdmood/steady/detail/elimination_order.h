#pragma once

#include <rdmood/base/large_vector.h>
#include <rdmood/base/vector.h>

#include <vector>

namespace rdmood
{
/// The order of minimum discarded fill: next comes the point whose elimination drops the least from
/// incomplete factors. It follows the flow, and runs through thin layers. For each neighbour of a
/// point, `couplings` has the squared size of that block over the point's own.
std::vector<Index> least_discarding_order(const std::vector<std::vector<Index>> &neighbours,
                                          const std::vector<std::vector<float>> &couplings);
} // namespace rdmood
