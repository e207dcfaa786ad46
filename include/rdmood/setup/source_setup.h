#pragma once

#include <rdmood/input/settings.h>
#include <rdmood/residual/source_terms.h>

namespace rdmood
{
/// Throws an InputError if a formula is wrong, or depends on the time in a steady run.
template <int dim>
SourceTerms<dim> make_sources(const Settings &settings);
} // namespace rdmood
