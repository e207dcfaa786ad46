#pragma once

#include <string>

namespace rdmood
{
/// The content of a .msh file, in a form that is safe to give to Gmsh: it runs what is not a mesh
/// as a script, hangs on some files that are cut short, and skips rows that are not counted.
struct MshText
{
  /// Throws an InputError if the file is not a whole mesh.
  explicit MshText(const std::string &path);

  std::string bytes;
  double version = 0;
};
} // namespace rdmood
