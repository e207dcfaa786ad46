#include <rdmood/base/errors.h>
#include <rdmood/restart/checkpoint_file.h>
#include <rdmood/restart/checkpoint_header.h>

#include <zlib.h>

#include <cstring>
#include <fstream>

namespace rdmood
{
namespace
{
constexpr int format_version = 1;
constexpr std::string_view magic = "rdmood checkpoint";

std::string read_header(const std::filesystem::path &path)
{
  if (is_directory(path))
    throw InputError(text("The checkpoint ", path.string(), " is a folder."));
  std::ifstream in(path, std::ios::binary);
  if (!in)
    throw InputError(
        text("Cannot open the checkpoint ", path.string(), ": ", strerror(errno), "."));
  std::string header(checkpoint_header_size, '\0');
  in.read(header.data(), checkpoint_header_size);
  if (in.bad())
    throw InputError(
        text("Cannot read the checkpoint ", path.string(), ": ", strerror(errno), "."));
  header.resize(in.gcount());
  return header;
}

void check_header(const std::string &header, const std::uint64_t size,
                  const std::filesystem::path &path)
{
  if (header.size() < checkpoint_header_size)
    throw DamagedCheckpoint("it is cut short");
  if (header.compare(0, magic.size(), magic) != 0)
    throw DamagedCheckpoint("it is not a checkpoint");

  std::string word;
  int version = 0;
  std::uint64_t announced = 0;
  std::istringstream(header.substr(magic.size())) >> word >> version >> word >> announced;
  if (version > format_version)
    throw InputError(text(path.string(), " has format version ", version,
                          ", but this rdmood reads up to version ", format_version, "."));
  if (size < announced)
    throw DamagedCheckpoint("it is cut short");
}

Checksum checksum_of_body(const std::filesystem::path &path, const std::uint64_t first,
                          const std::uint64_t size)
{
  try
  {
    return checksum_in_file(path, checkpoint_header_size + first, size);
  }
  catch (const std::system_error &error)
  {
    throw InputError(text("Cannot read the checkpoint ", path.string(), ": ", error.what(), "."));
  }
}

void check_sum(const std::string &header, const Checksum &body)
{
  if (header != checkpoint_header(body))
    throw DamagedCheckpoint("its checksum is wrong");
}
} // namespace

void Checksum::add(const std::string_view bytes)
{
  if (!bytes.empty())
    crc = crc32_z(crc, reinterpret_cast<const Bytef *>(bytes.data()), bytes.size());
  size += bytes.size();
}

void Checksum::add(const Checksum &following)
{
  crc = crc32_combine(crc, following.crc, static_cast<z_off_t>(following.size));
  size += following.size;
}

Checksum checksum_in_file(const std::filesystem::path &path, const std::uint64_t first,
                          const std::uint64_t size)
{
  std::ifstream in(path, std::ios::binary);
  in.seekg(static_cast<std::streamoff>(first));
  Checksum sum;
  std::string piece(1 << 18, '\0');
  while (sum.size < size &&
         in.read(piece.data(), std::min<std::streamsize>(piece.size(), size - sum.size)).gcount() >
             0)
    sum.add({piece.data(), static_cast<std::size_t>(in.gcount())});
  if (!in.is_open() || in.bad())
    throw std::system_error(errno, std::generic_category());
  return sum;
}

Checksum joined_checksum(const Checksum &own, const Communicator &communicator)
{
  std::vector<Checksum> whole(1);
  for (const Checksum &part : communicator.gather(std::vector{own}))
    whole[0].add(part);
  communicator.broadcast(whole);
  return whole[0];
}

std::string checkpoint_header(const Checksum &body)
{
  std::string header = text(magic, "\nversion ", format_version, "\nbytes ",
                            checkpoint_header_size + body.size, "\ncrc32 ", body.crc, "\n");
  header.resize(checkpoint_header_size, '\0');
  return header;
}

void verify_checkpoint(const std::filesystem::path &path, const Communicator &communicator)
{
  std::string header;
  std::vector<std::uint64_t> size(1);
  communicator.on_root(
      [&]
      {
        header = read_header(path);
        size[0] = header.empty() ? 0 : file_size(path);
      });
  communicator.broadcast(header);
  communicator.broadcast(size);
  check_header(header, size[0], path);

  const std::uint64_t share = (size[0] - checkpoint_header_size) / communicator.size() + 1;
  Checksum own;
  communicator.together([&] { own = checksum_of_body(path, share * communicator.rank(), share); });
  check_sum(header, joined_checksum(own, communicator));
}

void verify_checkpoint(const std::filesystem::path &path)
{
  const std::string header = read_header(path);
  const std::uint64_t size = header.empty() ? 0 : file_size(path);
  check_header(header, size, path);
  check_sum(header, checksum_of_body(path, 0, size));
}
} // namespace rdmood
