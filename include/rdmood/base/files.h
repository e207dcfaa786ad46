#pragma once

#include <filesystem>
#include <functional>
#include <iosfwd>
#include <string>

namespace rdmood
{
/// The bytes of an input file. `role` is what messages call it, such as "mesh file".
std::string read_file(const std::filesystem::path &path, const std::string &role);

/// Writes beside `path` and then renames, so that `path` never holds half a file.
void write_file(const std::filesystem::path &path,
                const std::function<void(std::ostream &)> &write);

/// The same, and the bytes are on the disk before `before_rename` runs.
void write_file_durably(const std::filesystem::path &path, const std::string &bytes,
                        const std::function<void()> &before_rename);
} // namespace rdmood
