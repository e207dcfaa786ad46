#pragma once

#include <cstdint>
#include <filesystem>
#include <string_view>

namespace rdmood
{
/// An open file. Failures are std::system_error.
class Descriptor
{
public:
  Descriptor(const std::filesystem::path &path, int flags);
  Descriptor(const Descriptor &) = delete;
  Descriptor &operator=(const Descriptor &) = delete;
  ~Descriptor();

  /// After what it has written so far.
  void write_all(std::string_view bytes) const;
  /// Other machines may write other stretches meanwhile.
  void write_at(std::uint64_t offset, std::string_view bytes) const;
  /// Where the file system can. posix_fallocate would write the whole file where it cannot.
  void reserve(std::uint64_t size) const;
  void sync() const;

  /// Whether the path still leads to this file.
  bool is_at(const std::filesystem::path &path) const;

  const int number;
};

/// Puts a file, or a folder's list of names, on the disk. False if that fails.
bool sync_path(const std::filesystem::path &path);

/// Removes a file that may not be written to, as another user's killed run can leave one.
void clear_for_writing(const std::filesystem::path &path);

/// The last bytes of a file; fewer if it is shorter, or cannot be read.
std::string tail_of(const std::filesystem::path &path, std::size_t size);
} // namespace rdmood
