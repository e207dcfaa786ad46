#include <rdmood/base/detail/descriptor.h>
#include <rdmood/base/errors.h>
#include <rdmood/base/files.h>

#include <array>
#include <cerrno>
#include <cstring>
#include <fstream>

namespace rdmood
{
std::string read_file(const std::filesystem::path &path, const std::string &role)
{
  std::error_code ignored;
  if (std::filesystem::is_directory(path, ignored))
    throw InputError(text("The ", role, " ", path.string(), " is a folder."));

  std::ifstream in(path, std::ios::binary);
  if (!in)
    throw InputError(
        text("Cannot open the ", role, " ", path.string(), ": ", strerror(errno), "."));

  // Not through a string stream, which would hide a lack of memory and give half the file.
  std::string bytes;
  std::error_code has_no_size;
  if (const auto size = std::filesystem::file_size(path, has_no_size); !has_no_size)
    bytes.reserve(size);
  std::array<char, 1 << 14> piece{};
  while (in.read(piece.data(), piece.size()).gcount() > 0)
    bytes.append(piece.data(), in.gcount());
  if (in.bad())
    throw InputError(
        text("Cannot read the ", role, " ", path.string(), ": ", strerror(errno), "."));
  return bytes;
}

void write_file(const std::filesystem::path &path, const std::function<void(std::ostream &)> &write)
{
  const std::filesystem::path partial = path.string() + ".partial";
  clear_for_writing(partial);
  std::ofstream out(partial, std::ios::binary);
  if (out)
    write(out);
  if (out)
    out.close();
  if (!out || std::rename(partial.c_str(), path.c_str()) != 0)
  {
    const std::string cause = strerror(errno);
    std::error_code ignored;
    std::filesystem::remove(partial, ignored);
    throw RunFailure(text("Cannot write ", path.string(), ": ", cause, "."));
  }
}
} // namespace rdmood
