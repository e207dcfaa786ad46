#include <rdmood/base/errors.h>
#include <rdmood/base/files.h>
#include <rdmood/mesh/formats/private_folder.h>

#include <cstring>

namespace rdmood
{
std::filesystem::path PrivateFolder::place_for(const std::string &name)
{
  if (folder.empty())
  {
    std::string pattern = std::filesystem::temp_directory_path() / "rdmood-XXXXXX";
    if (mkdtemp(pattern.data()) == nullptr)
      throw RunFailure(text("Cannot create ", pattern, ": ", strerror(errno), "."));
    folder = pattern;
  }
  return folder / name;
}

std::string PrivateFolder::add(const std::string &name, const std::string &bytes)
{
  write_file(place_for(name), [&](std::ostream &out) { out << bytes; });
  return folder / name;
}

std::string PrivateFolder::link(const std::string &name, const std::filesystem::path &target)
{
  create_symlink(target, place_for(name));
  return folder / name;
}
} // namespace rdmood
