#include <rdmood/base/files.h>

#include <fcntl.h>
#include <ostream>
#include <unistd.h>

namespace rdmood
{
namespace
{
bool sync_path(const std::filesystem::path &path)
{
  const int file = open(path.c_str(), O_RDONLY);
  const bool synced = file >= 0 && fsync(file) == 0;
  return file >= 0 && close(file) == 0 && synced;
}
} // namespace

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
