#include <rdmood/base/errors.h>
#include <rdmood/base/files.h>
#include <rdmood/mesh/formats/private_folder.h>

#include <cstring>

namespace rdmood
{
std::string PrivateFolder::add(const std::string &name, const std::string &bytes)
{
  if (folder.empty())
  {
    std::string pattern = std::filesystem::temp_directory_path() / "rdmood-XXXXXX";
    if (mkdtemp(pattern.data()) == nullptr)
      throw RunFailure(text("Cannot create ", pattern, ": ", strerror(errno), "."));
    folder = pattern;
  }
  write_file(folder / name, [&](std::ostream &out) { out << bytes; });
  return folder / name;
}
} // namespace rdmood
