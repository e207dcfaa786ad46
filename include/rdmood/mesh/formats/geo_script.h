#pragma once

#include <rdmood/mesh/formats/private_folder.h>

#include <map>

namespace rdmood
{
/// A .geo file in a form that Gmsh reads whole. Gmsh knows neither UTF-16 nor lone carriage
/// returns, and drops a last line that has no end.
class GeoScript
{
public:
  /// Throws an InputError if it, or a file that it includes by name, is no text or calls Exit.
  explicit GeoScript(const std::string &path);

  /// One of Gmsh's messages, with the user's files in place of their copies.
  std::string as_users_message(std::string message) const;

  /// The file for Gmsh to open.
  std::string entry;

  /// If not, the script need not run to tell that its mesh is 2D.
  bool may_make_volumes = false;
  bool has_compounds = false;

private:
  /// The file itself if Gmsh can read it and all that it includes; otherwise a copy.
  std::string readable(const std::filesystem::path &path, int depth);

  /// The folder itself if Gmsh can name it; otherwise a link.
  std::filesystem::path in_reach(const std::filesystem::path &home);

  PrivateFolder folder;
  std::map<std::string, std::string> originals;
};
} // namespace rdmood
