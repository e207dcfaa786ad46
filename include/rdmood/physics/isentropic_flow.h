#pragma once

#include <rdmood/physics/gas.h>

#include <functional>

namespace rdmood
{
/// The exact smooth 1D flow of a gas with gamma = 3 and uniform entropy. Its Riemann invariants
/// u + c and u - c each obey Burgers' equation. It holds until the first shock forms.
Primitives<1> isentropic_flow(const std::function<Primitives<1>(double)> &initial, double x,
                              double time);
} // namespace rdmood
