#include <rdmood/base/detail/descriptor.h>
#include <rdmood/base/errors.h>
#include <rdmood/base/files.h>
#include <rdmood/output/detail/series.h>
#include <rdmood/output/snapshots.h>

#include <fcntl.h>
#include <regex>

namespace rdmood
{
namespace
{
namespace fs = std::filesystem;

Snapshot walls_of(const Snapshot &snapshot)
{
  return {snapshot.time, "walls" + snapshot.file.substr(snapshot.file.find('-'))};
}

/// A run may have had walls for only a part of its snapshots.
std::vector<Snapshot> walls_found(const fs::path &folder, const std::vector<Snapshot> &series)
{
  std::vector<Snapshot> walls;
  for (const Snapshot &snapshot : series)
    if (exists(folder / walls_of(snapshot).file))
      walls.push_back(walls_of(snapshot));
  return walls;
}

void write_list(const fs::path &path, const std::vector<Snapshot> &series)
{
  write_file(path, [&](std::ostream &out) { write_pvd(out, series); });
}

/// The end of a list with these entries.
std::string ending(const std::vector<Snapshot> &entries)
{
  std::ostringstream out;
  write_pvd(out, entries);
  return out.str().substr(out.str().find("<DataSet"));
}

/// In place, since writing the list anew each time would cost the square of its length. False
/// unless the list ended with `last`, and now ends with `next`.
bool append_to_list(const fs::path &path, const Snapshot &last, const Snapshot &next)
{
  const std::string old_end = ending({last});
  if (tail_of(path, old_end.size()) != old_end)
    return false;
  const std::uint64_t size = file_size(path);
  const auto end_with = [&](const std::string &end)
  {
    try
    {
      Descriptor(path, O_WRONLY).write_at(size - old_end.size(), end);
      return true;
    }
    catch (const std::system_error &)
    {
      return false;
    }
  };
  if (end_with(ending({last, next})))
    return true;
  // A full disk must leave the list as it was.
  if (end_with(old_end))
    resize_file(path, size);
  return false;
}

std::string piece_of(const std::string &file, const int rank)
{
  return text(fs::path(file).stem().string(), '.', rank, ".vtu");
}

/// The file or the first of its pieces that is not whole; empty if all are.
std::string broken_part(const fs::path &folder, const std::string &file)
{
  const std::string end = "</VTKFile>\n";
  if (tail_of(folder / file, end.size()) != end)
    return file;
  const std::string list =
      fs::path(file).extension() == ".pvtu" ? read_file(folder / file, "snapshot") : "";
  for (std::size_t rank = 0, at = 0; (at = list.find("<Piece ", at + 1)) != std::string::npos;
       ++rank)
    if (std::string piece = piece_of(file, static_cast<int>(rank));
        tail_of(folder / piece, end.size()) != end)
      return piece;
  return "";
}
} // namespace

void extend_series(const fs::path &folder, const std::vector<Snapshot> &series,
                   const bool with_walls)
{
  const Snapshot &next = series.back();
  const Snapshot *const last = series.size() > 1 ? &next - 1 : nullptr;
  if (last == nullptr || !append_to_list(folder / "solution.pvd", *last, next))
    write_list(folder / "solution.pvd", series);
  if (with_walls &&
      (last == nullptr || !append_to_list(folder / "walls.pvd", walls_of(*last), walls_of(next))))
    write_list(folder / "walls.pvd", walls_found(folder, series));
}

void rewind_series(const std::filesystem::path &folder, const std::vector<Snapshot> &series)
{
  write_list(folder / "solution.pvd", series);
  if (exists(folder / "walls.pvd"))
    write_list(folder / "walls.pvd", walls_found(folder, series));
  const std::regex snapshot_name(R"((?:solution|walls)-(\d{4,9})(\.\d+)?\.p?vtu(\.partial)?)");
  for (const auto &entry : std::filesystem::directory_iterator(folder))
  {
    const std::string name = entry.path().filename();
    std::smatch parts;
    if (std::regex_match(name, parts, snapshot_name) && std::stoul(parts[1]) >= series.size())
      std::filesystem::remove(entry.path());
  }
}

void sync_series(const fs::path &folder, const std::vector<Snapshot> &series,
                 const std::size_t first, const int rank)
{
  // Those that do not exist cost next to nothing.
  for (std::size_t i = first; i < series.size(); ++i)
    for (const std::string &file : {series[i].file, walls_of(series[i]).file})
    {
      sync_path(folder / piece_of(file, rank));
      if (rank == 0)
        sync_path(folder / file);
    }
}

std::vector<std::string> broken_files(const fs::path &folder, const std::vector<Snapshot> &series)
{
  std::vector<std::string> files;
  for (const Snapshot &snapshot : series)
  {
    std::string file = broken_part(folder, snapshot.file);
    if (const std::string walls = walls_of(snapshot).file; file.empty() && exists(folder / walls))
      file = broken_part(folder, walls);
    if (!file.empty())
      files.push_back(file);
  }
  return files;
}
} // namespace rdmood
