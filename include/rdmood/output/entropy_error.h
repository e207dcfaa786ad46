#pragma once

#include <rdmood/input/settings.h>
#include <rdmood/output/summary.h>

namespace rdmood
{
/// Of the gas's entropy, against the case's formula for it. l1 and l2 are means over the domain.
template <int dim>
Norms entropy_error(const Settings &settings, const Space<dim> &space, const Gas<dim> &gas,
                    const FieldOf<dim> &state, double time);
} // namespace rdmood
