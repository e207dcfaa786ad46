#include <rdmood/base/errors.h>
#include <rdmood/restart/checkpoint_writer.h>
#include <rdmood/restart/run_json.h>

#include <fcntl.h>
#include <unistd.h>

namespace rdmood
{
namespace
{
/// More than HDF5 needs for its own records.
constexpr std::uint64_t hdf5_overhead = 1 << 14;

/// Failures are std::system_error.
class Descriptor
{
public:
  Descriptor(const std::filesystem::path &path, const int flags)
      : number(open(path.c_str(), flags | O_CLOEXEC, 0666))
  {
    require(number >= 0);
  }
  Descriptor(const Descriptor &) = delete;
  Descriptor &operator=(const Descriptor &) = delete;
  ~Descriptor() { close(number); }

  void write_all(std::string_view bytes) const
  {
    while (!bytes.empty())
    {
      const ssize_t count = write(number, bytes.data(), bytes.size());
      require(count >= 0 || errno == EINTR);
      bytes.remove_prefix(std::max<ssize_t>(count, 0));
    }
  }

  /// Where the file system can. posix_fallocate would write the whole file where it cannot.
  void reserve(const std::uint64_t size) const
  {
    require(fallocate(number, 0, 0, static_cast<off_t>(size)) == 0 ||
            (errno != ENOSPC && errno != EDQUOT && errno != EFBIG));
  }

  void sync() const { require(fsync(number) == 0); }

private:
  static void require(const bool has_worked)
  {
    if (!has_worked)
      throw std::system_error(errno, std::generic_category());
  }

  int number;
};
} // namespace

CheckpointWriter::PartialFile::~PartialFile()
{
  std::error_code ignored;
  if (is_removed)
    std::filesystem::remove(path, ignored);
}

CheckpointWriter::CheckpointWriter(const std::filesystem::path &path, const CheckpointData &run,
                                   const GlobalIndex first_cell, const Communicator &communicator)
    : communicator(communicator),
      path(path), partial{path.string() + ".partial", communicator.is_root()},
      first_cell(first_cell)
{
  std::string json = communicator.is_root() ? run_to_json(run) : "";
  communicator.broadcast(json);
  const auto shape = run.identity.state_shape();
  cell_bytes = shape[1] * shape[2] * sizeof(double);

  // HDF5 does not recover from a full disk, nor from a file that only some ranks can open. So both
  // are tried first.
  attempt(
      [&]
      {
        if (!communicator.is_root())
          return;
        const Descriptor trial(partial.path, O_WRONLY | O_CREAT | O_TRUNC);
        trial.write_all(std::string(checkpoint_header_size, '\0'));
        trial.reserve(hdf5_overhead + json.size() + shape[0] * cell_bytes);
      });
  attempt([&] { const Descriptor trial(partial.path, O_WRONLY); });

  attempt([&] { file.emplace(partial.path, communicator, json.size(), shape); });
  attempt(
      [&]
      {
        if (!communicator.is_root())
          return;
        Descriptor(partial.path, O_WRONLY).reserve(file->state_offset() + shape[0] * cell_bytes);
        file->write_run(json);
      });
}

void CheckpointWriter::append(const std::vector<double> &values)
{
  attempt([&] { file->write_cells(first_cell + written.size / cell_bytes, values); });
  written.add({reinterpret_cast<const char *>(values.data()), values.size() * sizeof(double)});
}

void CheckpointWriter::finish(const std::function<void()> &before_rename)
{
  std::uint64_t state_start = 0;
  attempt(
      [&]
      {
        file->flush();
        state_start = file->state_offset();
      });
  file.reset();
  MPI_Barrier(communicator.handle());

  // Not every MPI-IO reports a failed write.
  attempt(
      [&]
      {
        Descriptor(partial.path, O_WRONLY).sync();
        const Checksum found =
            checksum_in_file(partial.path, state_start + first_cell * cell_bytes, written.size);
        if (found.crc != written.crc || found.size != written.size)
          throw DamagedCheckpoint("it does not hold what was written. The disk may be full");
      });
  const Checksum state = joined_checksum(written, communicator);
  attempt(
      [&]
      {
        if (!communicator.is_root())
          return;
        Checksum body = checksum_in_file(partial.path, checkpoint_header_size,
                                         state_start - checkpoint_header_size);
        body.add(state);
        body.add(checksum_in_file(partial.path, state_start + state.size, file_size(partial.path)));
        const Descriptor whole(partial.path, O_WRONLY);
        whole.write_all(checkpoint_header(body));
        whole.sync();
        Hdf5File(partial.path).read_run();
        before_rename();
        std::filesystem::rename(partial.path, path);
      });

  // For the new name to outlast a power cut. Not every file system can, and the bytes are safe.
  if (!communicator.is_root())
    return;
  const int folder = open(absolute(path).parent_path().c_str(), O_RDONLY | O_CLOEXEC);
  fsync(folder);
  close(folder);
}

void CheckpointWriter::attempt(const std::function<void()> &work) const
{
  communicator.together(
      [&]
      {
        try
        {
          work();
        }
        catch (const std::system_error &error)
        {
          throw RunFailure(text("Cannot write ", path.string(), ": ", error.code().message(), "."));
        }
        catch (const DamagedCheckpoint &error)
        {
          throw RunFailure(text("Cannot write ", path.string(), ": ", error.what(), "."));
        }
      });
}
} // namespace rdmood
