#pragma once

#include <filesystem>
#include <string>

namespace rdmood
{
/// A temporary folder for files that only Gmsh is to see. It goes with this object.
class PrivateFolder
{
public:
  PrivateFolder() = default;
  PrivateFolder(const PrivateFolder &) = delete;
  PrivateFolder &operator=(const PrivateFolder &) = delete;
  ~PrivateFolder()
  {
    std::error_code ignored;
    std::filesystem::remove_all(folder, ignored);
  }

  /// Writes a file, and returns its path.
  std::string add(const std::string &name, const std::string &bytes);

  /// The same for a link.
  std::string link(const std::string &name, const std::filesystem::path &target);

private:
  std::filesystem::path place_for(const std::string &name);

  std::filesystem::path folder;
};
} // namespace rdmood
