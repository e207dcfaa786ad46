#include <rdmood/base/errors.h>
#include <rdmood/restart/checkpoint_writer.h>
#include <rdmood/restart/run_json.h>

#include <fcntl.h>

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

std::uint64_t own_start(const CheckpointWriter::Part &part)
{
  return part.offset + part.first_row * row_bytes(part);
}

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
  const auto shape = run.identity.state_shape();
  parts.insert(parts.begin(), {{"state", {shape.begin(), shape.end()}}, first_cell});
  attempt(
      [&]
      {
        if (communicator.is_root())
          lay_out(run);
      });
  for (Part &part : parts)
    MPI_Bcast(&part.offset, 1, MPI_UINT64_T, 0, communicator.handle());
  attempt([&] { file.emplace(partial.path, O_WRONLY); });
}

void CheckpointWriter::lay_out(const CheckpointData &run)
{
  const std::string json = run_to_json(run);
  std::uint64_t size = hdf5_overhead + json.size();
  for (const Part &part : parts)
    size += part.layout.shape[0] * row_bytes(part);

  // HDF5 does not recover from a full disk, so that is tried first.
  clear_for_writing(partial.path);
  const Descriptor trial(partial.path, O_WRONLY | O_CREAT | O_TRUNC);
  trial.write_all(std::string(checkpoint_header_size, '\0'));
  trial.reserve(size);

  Hdf5File layout(partial.path, json.size(), run.identity.state_shape());
  for (Part &part : parts)
  {
    if (&part != parts.data())
      layout.add_table(part.layout);
    part.offset = layout.offset(part.layout.name);
  }
  trial.reserve(parts.back().offset + parts.back().layout.shape[0] * row_bytes(parts.back()));
  layout.write_run(json);
  layout.flush();
}

void CheckpointWriter::append(const std::string &table, const std::string_view bytes)
{
  Part &part = *std::find_if(parts.begin(), parts.end(),
                             [&](const Part &p) { return p.layout.name == table; });
  attempt([&] { file->write_at(own_start(part) + part.written.size, bytes); });
  part.written.add(bytes);
}

void CheckpointWriter::finish(const std::function<void()> &before_rename)
{
  std::map<std::uint64_t, const Part *> by_offset;
  for (const Part &part : parts)
    by_offset[part.offset] = &part;
  attempt([&] { file->sync(); });
  file.reset();

  // Only now that all have written can a rank see whether another has spoilt its rows.
  attempt(
      [&]
      {
        for (const auto &[offset, part] : by_offset)
        {
          const Checksum found =
              checksum_in_file(partial.path, own_start(*part), part->written.size);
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
  if (communicator.is_root())
    sync_path(absolute(path).parent_path());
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
