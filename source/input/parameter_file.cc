#include <rdmood/base/errors.h>
#include <rdmood/base/files.h>
#include <rdmood/input/parameter_file.h>
#include <rdmood/input/text.h>

#include <algorithm>

namespace rdmood
{
namespace
{
constexpr std::size_t max_section_depth = 8;
constexpr std::size_t max_entries = 10000;

std::string without_comment(const std::string &line)
{
  bool in_quotes = false;
  for (std::size_t i = 0; i < line.size(); ++i)
  {
    if (line[i] == '"')
      in_quotes = !in_quotes && line.find('"', i + 1) != std::string::npos;
    if (line[i] == '#' && !in_quotes)
      return trimmed(line.substr(0, i));
  }
  return trimmed(line);
}

SectionPath folded_path(SectionPath path, const std::string &key)
{
  path.push_back(key);
  std::transform(path.begin(), path.end(), path.begin(), folded);
  return path;
}
} // namespace

bool same_section(const SectionPath &a, const SectionPath &b)
{
  return std::equal(a.begin(), a.end(), b.begin(), b.end(),
                    [](const auto &x, const auto &y) { return folded(x) == folded(y); });
}

ParameterFile::ParameterFile(const std::filesystem::path &path)
    : name(path), folder(path.parent_path())
{
  const std::vector<std::string> lines = decoded_lines(read_file(path, "parameter file"), name);
  SectionPath section;
  for (std::size_t i = 0; i < lines.size(); ++i)
  {
    const std::string origin = text(name, ":", i + 1);
    std::string line = without_comment(lines[i]);
    while (!line.empty() && line.back() == '\\' && i + 1 < lines.size())
    {
      line.pop_back();
      line += without_comment(lines[++i]);
    }
    if (!line.empty())
      parse_line(line, origin, section);
  }

  if (!section.empty())
    throw InputError(
        text(find(section, "")->origin, ": the subsection '", section.back(), "' has no 'end'."));
  if (entries.empty())
    throw InputError(text(name, ": the parameter file is empty."));
}

void ParameterFile::parse_line(const std::string &line, const std::string &origin,
                               SectionPath &section)
{
  const std::size_t space = std::min(line.find(' '), line.size());
  const std::string command = folded(line.substr(0, space));
  const std::string rest = trimmed(line.substr(space));
  const std::size_t equals = rest.find('=');
  if (entries.size() >= max_entries)
    throw InputError(text(origin, ": the file has more than ", max_entries, " entries."));

  if (command == "end" && rest.empty())
  {
    if (section.empty())
      throw InputError(text(origin, ": this 'end' closes no subsection."));
    section.pop_back();
  }
  else if (command == "subsection" && !rest.empty())
  {
    section.push_back(unquoted(rest));
    if (section.size() > max_section_depth)
      throw InputError(text(origin, ": subsections are nested more than ", max_section_depth,
                            " deep. Is an 'end' missing?"));
    add({section, "", "", origin, folder});
  }
  else if (command == "set" && equals != std::string::npos && equals > 0)
  {
    const std::string key = trimmed(rest.substr(0, equals));
    if (const Entry *earlier = find(section, key))
      throw InputError(text(origin, ": '", key, "' is set twice; first at ", earlier->origin, "."));
    add({section, key, trimmed(rest.substr(equals + 1)), origin, folder});
  }
  else
    throw InputError(text(origin, ": expected 'set KEY = VALUE', 'subsection NAME' or 'end', ",
                          "but found '", line.substr(0, 60), "'."));
}

void ParameterFile::override_with(const std::string &assignment)
{
  const std::string origin = text("--set \"", assignment, "\"");
  const std::size_t equals = assignment.find('=');
  SectionPath section = split_list(as_utf8(assignment.substr(0, equals)), '/');
  if (equals == std::string::npos || section.empty() || section.back().empty())
    throw InputError(text(origin, ": expected Section/Key=value."));
  // parameters.prm could not hold it.
  if (assignment.find_first_of("\r\n") != std::string::npos)
    throw InputError(text(origin, ": a value must be on one line."));

  const std::string key = section.back();
  section.pop_back();
  for (auto last = section.begin(); last != section.end(); ++last)
    add({SectionPath(section.begin(), last + 1), "", "", origin, {}});

  add({section, key, trimmed(as_utf8(assignment.substr(equals + 1))), origin, {}});
}

void ParameterFile::add(const Entry &entry)
{
  const auto [position, is_new] =
      positions.try_emplace(folded_path(entry.section, entry.key), entries.size());
  if (is_new)
    entries.push_back(entry);
  else if (!entry.key.empty())
    entries[position->second] = entry;
}

const ParameterFile::Entry *ParameterFile::find(const SectionPath &section,
                                                const std::string &key) const
{
  const auto found = positions.find(folded_path(section, key));
  return found == positions.end() ? nullptr : &entries[found->second];
}
} // namespace rdmood
