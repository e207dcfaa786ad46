#pragma once

#include <rdmood/input/parameter_reader.h>
#include <rdmood/stepping/scheme_settings.h>

namespace rdmood
{
/// The keys of the subsection Scheme.
SchemeSettings read_scheme(ParameterReader &reader);
} // namespace rdmood
