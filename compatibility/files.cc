#include <rdmood/base/detail/descriptor.h>
#include <rdmood/base/files.h>

#include <ostream>

namespace rdmood
{
void write_file_durably(const std::filesystem::path &path, const std::string &bytes,
                        const std::function<void()> &before_rename)
{
  const auto write = [&](std::ostream &out)
  {
    // That is the name under which write_file writes.
    if ((out << bytes).flush() && sync_path(path.string() + ".partial"))
      before_rename();
    else
      out.setstate(std::ios::failbit);
  };
  write_file(path, write);
  // For the new name to outlast a power cut. Not every file system can, and the bytes are safe.
  sync_path(std::filesystem::absolute(path).parent_path());
}
} // namespace rdmood
