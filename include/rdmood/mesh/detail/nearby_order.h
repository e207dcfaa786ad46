#pragma once

#include <rdmood/base/vector.h>

#include <algorithm>

namespace rdmood
{
/// Orders pairs of a position and anything else by repeated bisection, so that those close in the
/// order are close in space.
template <int dim, typename Iterator>
void put_in_nearby_order(const Iterator first, const Iterator last)
{
  if (last - first < 2)
    return;
  int widest = 0;
  double width = 0;
  const auto along = [](const int d)
  { return [d](const auto &a, const auto &b) { return a.first[d] < b.first[d]; }; };
  for (int d = 0; d < dim; ++d)
  {
    const auto [low, high] = std::minmax_element(first, last, along(d));
    if (high->first[d] - low->first[d] > width)
    {
      width = high->first[d] - low->first[d];
      widest = d;
    }
  }
  const Iterator middle = first + (last - first) / 2;
  std::nth_element(first, middle, last, along(widest));
  put_in_nearby_order<dim>(first, middle);
  put_in_nearby_order<dim>(middle, last);
}
} // namespace rdmood
