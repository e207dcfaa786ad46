#pragma once

#include <string>

namespace rdmood
{
/// A section of an ASCII .msh file as Gmsh itself would write it: with single spaces, decimal
/// points and E for exponents. It starts on `first_line`. An InputError names a word that is no
/// number.
std::string tidied_section(const std::string &section, bool has_names, std::size_t first_line,
                           const std::string &path);
} // namespace rdmood
