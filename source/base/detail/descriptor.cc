#include <rdmood/base/detail/descriptor.h>

#include <fcntl.h>
#include <fstream>
#include <sys/stat.h>
#include <unistd.h>

namespace rdmood
{
namespace
{
void require_success(const bool has_worked)
{
  if (!has_worked)
    throw std::system_error(errno, std::generic_category());
}
} // namespace

Descriptor::Descriptor(const std::filesystem::path &path, const int flags)
    : number(open(path.c_str(), flags | O_CLOEXEC, 0666))
{
  require_success(number >= 0);
}

Descriptor::~Descriptor()
{
  close(number);
}

void Descriptor::write_all(std::string_view bytes) const
{
  while (!bytes.empty())
  {
    const ssize_t count = write(number, bytes.data(), bytes.size());
    require_success(count >= 0 || errno == EINTR);
    bytes.remove_prefix(std::max<ssize_t>(count, 0));
  }
}

void Descriptor::write_at(const std::uint64_t offset, const std::string_view bytes) const
{
  if (bytes.empty())
    return;
  // With a lock, NFS writes just these bytes and not whole pages. Not every file system has locks.
  struct flock stretch = {F_WRLCK, SEEK_SET, static_cast<off_t>(offset),
                          static_cast<off_t>(bytes.size()), 0};
  fcntl(number, F_SETLK, &stretch);
  require_success(lseek(number, stretch.l_start, SEEK_SET) >= 0);
  write_all(bytes);
  stretch.l_type = F_UNLCK;
  fcntl(number, F_SETLK, &stretch);
}

void Descriptor::reserve(const std::uint64_t size) const
{
  require_success(fallocate(number, 0, 0, static_cast<off_t>(size)) == 0 ||
                  (errno != ENOSPC && errno != EDQUOT && errno != EFBIG));
}

void Descriptor::sync() const
{
  require_success(fsync(number) == 0);
}

bool Descriptor::is_at(const std::filesystem::path &path) const
{
  struct stat own = {};
  struct stat found = {};
  return fstat(number, &own) == 0 && stat(path.c_str(), &found) == 0 &&
         own.st_dev == found.st_dev && own.st_ino == found.st_ino;
}

bool sync_path(const std::filesystem::path &path)
{
  const int file = open(path.c_str(), O_RDONLY | O_CLOEXEC | O_NONBLOCK);
  const bool is_synced = file >= 0 && fsync(file) == 0;
  return file >= 0 && close(file) == 0 && is_synced;
}

void clear_for_writing(const std::filesystem::path &path)
{
  if (access(path.c_str(), W_OK) != 0 && errno == EACCES)
    unlink(path.c_str());
}

std::string tail_of(const std::filesystem::path &path, const std::size_t size)
{
  std::ifstream in(path, std::ios::binary | std::ios::ate);
  std::string bytes(std::min<std::size_t>(size, std::max<std::streamoff>(in.tellg(), 0)), '\0');
  const auto count = static_cast<std::streamsize>(bytes.size());
  bytes.resize(in.seekg(-count, std::ios::end).read(bytes.data(), count).gcount());
  return bytes;
}
} // namespace rdmood
