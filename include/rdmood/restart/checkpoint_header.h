#pragma once

#include <rdmood/base/communicator.h>

#include <filesystem>
#include <string_view>

namespace rdmood
{
/// HDF5 leaves the start of a file to its user. Our header there guards the rest, so that the
/// library never parses damaged bytes.
inline constexpr std::size_t checkpoint_header_size = 512;

/// The CRC-32 of a run of bytes. Those of its parts can be joined.
struct Checksum
{
  void add(std::string_view bytes);
  void add(const Checksum &following);

  std::uint32_t crc = 0;
  std::uint64_t size = 0;
};

/// Of `size` bytes of a file, or of fewer if it ends. Throws a std::system_error if it is
/// unreadable.
Checksum checksum_in_file(const std::filesystem::path &path, std::uint64_t first,
                          std::uint64_t size);

/// The ranks' runs of bytes, one after the other. Every rank gets it.
Checksum joined_checksum(const Checksum &own, const Communicator &communicator);

/// For a file with these bytes after the header.
std::string checkpoint_header(const Checksum &body);

/// Each rank reads a share. All throw DamagedCheckpoint, or an InputError if the file is unreadable
/// or its format is newer than this program.
void verify_checkpoint(const std::filesystem::path &path, const Communicator &communicator);

/// The same without MPI.
void verify_checkpoint(const std::filesystem::path &path);
} // namespace rdmood
