#pragma once

#include <rdmood/base/errors.h>
#include <rdmood/base/vector.h>

#include <vector>

namespace rdmood
{
/// A position as messages print it.
template <int dim>
std::string place(const Position<dim> &position)
{
  return dim == 1 ? text("x = ", position[0]) : text("(", joined(position.entries), ")");
}

/// The first few of many.
template <int dim>
std::string some_places(const std::vector<Position<dim>> &positions)
{
  constexpr std::size_t most = 5;
  std::vector<std::string> places;
  for (std::size_t i = 0; i < std::min(most, positions.size()); ++i)
    places.push_back(place(positions[i]));
  return joined(places) + (positions.size() > most ? " and elsewhere" : "");
}
} // namespace rdmood
