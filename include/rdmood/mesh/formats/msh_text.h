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

  /// What an MSH 2 file announces. Gmsh keeps one element of each number.
  std::size_t n_elements = 0;

  /// Into how many parts the mesh was split; zero if it was not.
  int n_partitions = 0;

  /// In MSH 2, whether all cells are marked as being in one and the same partition.
  bool has_one_partition = false;
};
} // namespace rdmood
