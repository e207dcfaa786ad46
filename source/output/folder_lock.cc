#include <rdmood/base/errors.h>
#include <rdmood/output/output_folder.h>

#include <array>
#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

namespace rdmood
{
namespace
{
constexpr std::size_t longest_owner = 300;

std::string this_process()
{
  std::array<char, 256> host{};
  gethostname(host.data(), host.size() - 1);
  return text("process ", getpid(), " on ", host.data());
}

[[noreturn]] void refuse_used_folder(const std::filesystem::path &folder,
                                     const std::filesystem::path &file)
{
  const std::string owner = tail_of(file, longest_owner);
  throw InputError(text("Another run", owner.empty() ? "" : " (" + owner + ")", " is writing to ",
                        folder.string(), ". Wait for it, or choose another folder with --output."));
}
} // namespace

FolderLock::FolderLock(const std::filesystem::path &folder)
    : folder(folder), file(folder / ".rdmood.lock"), owner(this_process())
{
  try
  {
    create_directories(folder);
    open_folder.emplace(folder, O_RDONLY);
    // All that release 0.1.0 takes. A network file system keeps this lock to one machine.
    if (flock(open_folder->number, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK)
      refuse_used_folder(folder, file);
    lock_file();
  }
  catch (const std::system_error &error)
  {
    throw InputError(text("Cannot create the output folder ", folder.string(),
                          ", or a file in it: ", error.code().message(), "."));
  }
}

void FolderLock::lock_file()
{
  // A run that ends removes the file, so one that was just opened may be gone when it is locked.
  do
  {
    open_file.emplace(file, O_RDWR | O_CREAT | O_NOFOLLOW);
    // If this run is killed, the next may be another user's.
    fchmod(open_file->number, 0666);
    // GPFS, unlike NFS and Lustre, would keep flock to one machine.
    struct flock whole = {F_WRLCK, SEEK_SET, 0, 0, 0};
    is_locked = fcntl(open_file->number, F_OFD_SETLK, &whole) == 0;
    if (!is_locked && (errno == EAGAIN || errno == EACCES))
      refuse_used_folder(folder, file);
  } while (!open_file->is_at(file));

  // On a full disk the name is left out: the run may have been started to see why it fails.
  if (ftruncate(open_file->number, 0) != 0 ||
      write(open_file->number, owner.data(), owner.size()) < 0 || fsync(open_file->number) != 0)
    owner = tail_of(file, longest_owner);
}

bool FolderLock::is_held()
{
  if (!open_folder->is_at(folder))
    return false;
  if (open_file && open_file->is_at(file))
    return is_locked || tail_of(file, longest_owner) == owner;
  // Someone has only tidied the file away.
  try
  {
    lock_file();
    return true;
  }
  catch (const std::runtime_error &)
  {
    open_file.reset();
    return false;
  }
}

FolderLock::~FolderLock()
{
  if (open_file && open_file->is_at(file) && tail_of(file, longest_owner) == owner)
    unlink(file.c_str());
}
} // namespace rdmood
