#pragma once

#include <filesystem>
#include <map>
#include <string>
#include <vector>

namespace rdmood
{
using SectionPath = std::vector<std::string>;

/// Ignores letter case and extra spaces.
bool same_section(const SectionPath &a, const SectionPath &b);

/// A path as a user wrote it: from the home folder if it starts with `~`, or else from `folder`.
std::filesystem::path user_path(const std::filesystem::path &written,
                                const std::filesystem::path &folder);

/// The lines of a .prm file and of those that it includes, in the syntax of deal.II's
/// ParameterHandler. That class cannot tell a value's line, and accepts keys that are set twice.
class ParameterFile
{
public:
  /// A `set` line, or with an empty key a `subsection` line.
  struct Entry
  {
    SectionPath section;
    std::string key;
    std::string value;
    /// As messages name it, such as "case.prm:12".
    std::string origin;
    /// What a relative path in the value starts from.
    std::filesystem::path folder;
    /// The value's bytes, if it is a path: as typed, but for quotes.
    std::string typed_path = {};

    /// Where that path leads. A word processor or another encoding may have changed the name of a
    /// file that is to be read: if only the plain value leads to one, it counts.
    std::filesystem::path path(bool is_input) const;
  };

  ParameterFile() = default;
  explicit ParameterFile(const std::filesystem::path &path);

  /// Sets or replaces a value, from "Section/Key=value".
  void override_with(const std::string &assignment);

  const Entry *find(const SectionPath &section, const std::string &key) const;

  std::string name;
  std::vector<Entry> entries;

private:
  class Parser;

  /// Replaces the value of a key that is set already.
  void add(const Entry &entry);

  /// The first entry with each folded section path and key.
  std::map<SectionPath, std::size_t> positions;
};
} // namespace rdmood
