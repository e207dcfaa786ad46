#pragma once

#include <rdmood/input/settings.h>
#include <rdmood/physics/gas.h>

namespace rdmood
{
/// The flow that coefficients refer to: as given, or else the one uniform state of the inflows.
/// It has the true pressure. Throws an InputError if there is none, or if it is at rest.
template <int dim>
Primitives<dim> free_stream(const Settings &settings);
} // namespace rdmood
