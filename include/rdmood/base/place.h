#pragma once

#include <rdmood/base/errors.h>
#include <rdmood/base/vector.h>

namespace rdmood
{
/// A position as messages print it.
template <int dim>
std::string place(const Position<dim> &position)
{
  return dim == 1 ? text("x = ", position[0]) : text("(", joined(position.entries), ")");
}
} // namespace rdmood
