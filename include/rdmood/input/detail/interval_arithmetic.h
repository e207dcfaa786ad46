#pragma once

#include <rdmood/base/detail/enclosure.h>

#include <string>

namespace rdmood
{
/// An operator or function of formulas, on enclosures of up to three arguments. Rounding is not
/// directed, and arguments outside a function's domain are left out.
struct IntervalOperation
{
  std::function<Enclosure(const Enclosure &, const Enclosure &, const Enclosure &)> apply;
  /// Whether its result jumps as its arguments pass some value.
  bool is_step = false;
};

/// By its name or sign in formulas; "negative" is the unary minus. An unknown one encloses all
/// numbers.
const IntervalOperation &interval_operation(const std::string &name);
} // namespace rdmood
