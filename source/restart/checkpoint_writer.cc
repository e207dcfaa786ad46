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

std::uint64_t row_bytes(const CheckpointWriter::Part &part)
{
  return part.layout.row_size() * sizeof(double);
}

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
                                   const GlobalIndex first_cell, const Communicator &communicator,
                                   const std::vector<Part> &more)
    : communicator(communicator),
      path(path), partial{path.string() + ".partial", communicator.is_root()}, parts(more)
{
  std::string json = communicator.is_root() ? run_to_json(run) : "";
  communicator.broadcast(json);
  const auto shape = run.identity.state_shape();
  parts.insert(parts.begin(), {{"state", {shape.begin(), shape.end()}}, first_cell});
  std::uint64_t size = hdf5_overhead + json.size();
  for (const Part &part : parts)
    size += part.layout.shape[0] * row_bytes(part);

  // HDF5 does not recover from a full disk, nor from a file that only some ranks can open. So both
  // are tried first.
  attempt(
      [&]
      {
        if (!communicator.is_root())
          return;
        const Descriptor trial(partial.path, O_WRONLY | O_CREAT | O_TRUNC);
        trial.write_all(std::string(checkpoint_header_size, '\0'));
        trial.reserve(size);
      });
  attempt([&] { const Descriptor trial(partial.path, O_WRONLY); });

  attempt([&] { file.emplace(partial.path, communicator, json.size(), shape); });
  for (const Part &part : more)
    attempt([&] { file->add_table(part.layout); });
  attempt(
      [&]
      {
        if (!communicator.is_root())
          return;
        const Part &last = parts.back();
        Descriptor(partial.path, O_WRONLY)
            .reserve(file->offset(last.layout.name) + last.layout.shape[0] * row_bytes(last));
        file->write_run(json);
      });
}

void CheckpointWriter::append(const std::string &table, const std::string_view bytes)
{
  Part &part = *std::find_if(parts.begin(), parts.end(),
                             [&](const Part &p) { return p.layout.name == table; });
  const std::uint64_t first = part.first_row + part.written.size / row_bytes(part);
  attempt([&]
          { file->write_rows(part.layout, first, bytes.size() / row_bytes(part), bytes.data()); });
  part.written.add(bytes);
}

void CheckpointWriter::finish(const std::function<void()> &before_rename)
{
  std::map<std::uint64_t, const Part *> by_offset;
  attempt(
      [&]
      {
        file->flush();
        for (const Part &part : parts)
          by_offset[file->offset(part.layout.name)] = &part;
      });
  file.reset();
  MPI_Barrier(communicator.handle());

  // Not every MPI-IO reports a failed write.
  attempt(
      [&]
      {
        Descriptor(partial.path, O_WRONLY).sync();
        for (const auto &[offset, part] : by_offset)
        {
          const Checksum found = checksum_in_file(
              partial.path, offset + part->first_row * row_bytes(*part), part->written.size);
          if (found.crc != part->written.crc || found.size != part->written.size)
            throw DamagedCheckpoint("it does not hold what was written. The disk may be full");
        }
      });
  std::map<std::uint64_t, Checksum> tables;
  for (const auto &[offset, part] : by_offset)
    tables[offset] = joined_checksum(part->written, communicator);

  attempt(
      [&]
      {
        if (!communicator.is_root())
          return;
        // The root reads only what lies between the tables.
        tables[file_size(partial.path)];
        Checksum body;
        for (const auto &[offset, table] : tables)
        {
          const std::uint64_t reached = checkpoint_header_size + body.size;
          body.add(checksum_in_file(partial.path, reached, offset - reached));
          body.add(table);
        }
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
