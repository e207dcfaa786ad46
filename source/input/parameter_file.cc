#include <rdmood/base/errors.h>
#include <rdmood/base/files.h>
#include <rdmood/input/detail/typed_text.h>
#include <rdmood/input/parameter_file.h>
#include <rdmood/input/text.h>

#include <algorithm>
#include <cstdlib>

namespace rdmood
{
namespace
{
constexpr std::size_t max_section_depth = 8;
constexpr std::size_t max_entries = 10000;
constexpr std::size_t max_include_depth = 16;
constexpr int max_includes = 1000;

/// Such a line continues no other, so a backslash before it ends a path.
bool is_command(const std::string &line)
{
  const std::string words = folded(line);
  const std::string first = words.substr(0, words.find(' '));
  return words == "end" || (first == "set" && words.find('=') != std::string::npos) ||
         ((first == "subsection" || first == "include") && first != words);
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

std::filesystem::path user_path(const std::filesystem::path &written,
                                const std::filesystem::path &folder)
{
  const char *const home = std::getenv("HOME");
  if (!written.empty() && *written.begin() == "~" && home != nullptr)
    return home + written.string().substr(1);
  return folder / written;
}

std::filesystem::path ParameterFile::Entry::path(const bool is_input) const
{
  const std::filesystem::path plain_path = user_path(unquoted(value), folder);
  const std::filesystem::path typed =
      typed_path.empty() ? plain_path : user_path(typed_path, folder);
  std::error_code ignored;
  return is_input && !exists(typed, ignored) && exists(plain_path, ignored) ? plain_path : typed;
}

/// Reads one file into the entries. Each included file gets a parser of its own.
class ParameterFile::Parser
{
public:
  Parser(ParameterFile &target, std::filesystem::path path, Parser *includer)
      : target(target), path(std::move(path)), includer(includer),
        section(includer != nullptr ? includer->section : SectionPath())
  {
  }

  void parse(const std::string &bytes)
  {
    const std::vector<std::string> lines = typed_lines(bytes, path);
    for (std::size_t i = 0; i < lines.size(); ++i)
    {
      origin = text(path.string(), ":", i + 1);
      TypedText line = TypedText(lines[i]).without_comment();
      while (!line.plain().empty() && line.plain().back() == '\\' && i + 1 < lines.size())
      {
        const TypedText next = TypedText(lines[i + 1]).without_comment();
        if (is_command(next.plain()))
          break;
        line.continue_with(next);
        ++i;
      }
      if (!line.plain().empty())
        parse_line(line);
    }
    if (!opened_at.empty())
      throw InputError(
          text(opened_at.back(), ": the subsection '", section.back(), "' has no 'end'."));
  }

private:
  template <typename... Parts>
  [[noreturn]] void refuse(const Parts &...cause) const
  {
    throw InputError(text(origin, ": ", cause...));
  }

  void parse_line(const TypedText &typed)
  {
    const std::string &line = typed.plain();
    const std::size_t space = std::min(line.find(' '), line.size());
    const std::string command = folded(line.substr(0, space));
    const std::string rest = trimmed(line.substr(space));
    const std::size_t equals = rest.find('=');
    if (target.entries.size() >= max_entries)
      refuse("the file has more than ", max_entries, " entries.");

    if (command == "end" && rest.empty())
      close_section();
    else if (command == "subsection" && !rest.empty())
      open_section(unquoted(rest));
    else if (command == "set" && equals != std::string::npos && equals > 0)
      set(trimmed(rest.substr(0, equals)), typed.part(line.find('=') + 1));
    else if (command == "include" && !unquoted(rest).empty())
      include(entry("", typed.part(space)).path(true));
    else
      refuse("expected 'set KEY = VALUE', 'subsection NAME', 'end' or 'include FILE', but found '",
             line.substr(0, 60), "'.");
  }

  void open_section(const std::string &label)
  {
    section.push_back(label);
    opened_at.push_back(origin);
    if (section.size() > max_section_depth)
      refuse("subsections are nested more than ", max_section_depth, " deep. Is an 'end' missing?");
    target.add({section, "", "", origin, path.parent_path()});
  }

  void close_section()
  {
    if (opened_at.empty())
      refuse("this 'end' closes no subsection", section.empty() ? "." : " of this file.");
    section.pop_back();
    opened_at.pop_back();
  }

  Entry entry(const std::string &key, const TypedText &value) const
  {
    return {section, key, value.plain(), origin, path.parent_path(), value.as_path()};
  }

  void set(const std::string &key, const TypedText &value)
  {
    if (const auto [first, is_new] = set_at.try_emplace(folded_path(section, key), origin); !is_new)
      refuse("'", key, "' is set twice; first at ", first->second, ".");
    target.add(entry(key, value));
  }

  void include(const std::filesystem::path &other)
  {
    std::vector<std::string> chain{other};
    for (Parser *outer = this; outer != nullptr; outer = outer->includer)
    {
      chain.insert(chain.begin(), outer->path);
      if (std::error_code missing; std::filesystem::equivalent(outer->path, other, missing))
        refuse("the file includes itself: ", joined(chain, " -> "), ".");
      if (++outer->n_includes > max_includes)
        refuse("there are more than ", max_includes, " includes.");
    }
    if (chain.size() - 1 > max_include_depth)
      refuse("includes are nested more than ", max_include_depth, " deep.");

    std::string bytes;
    try
    {
      bytes = read_file(other, "included file");
    }
    catch (const InputError &error)
    {
      refuse(error.what());
    }
    Parser(target, other, this).parse(bytes);
  }

  ParameterFile &target;
  std::filesystem::path path;
  Parser *includer;
  SectionPath section;
  /// Of the current line, of this file's open subsections, and of its keys.
  std::string origin;
  std::vector<std::string> opened_at;
  std::map<SectionPath, std::string> set_at;
  /// Those of the included files too.
  int n_includes = 0;
};

ParameterFile::ParameterFile(const std::filesystem::path &path) : name(path)
{
  Parser(*this, path, nullptr).parse(read_file(path, "parameter file"));
  if (entries.empty())
    throw InputError(text(name, ": the parameter file is empty."));
}

void ParameterFile::override_with(const std::string &assignment)
{
  const std::string origin = text("--set \"", assignment, "\"");
  const std::size_t equals = assignment.find('=');
  SectionPath section = split_list(as_utf8(assignment.substr(0, equals)), '/');
  if (equals == std::string::npos || section.empty() || section.back().empty())
    throw InputError(text(origin, ": expected Section/Key=value."));

  const std::string key = section.back();
  section.pop_back();
  for (auto last = section.begin(); last != section.end(); ++last)
    add({SectionPath(section.begin(), last + 1), "", "", origin, {}});

  const std::string value = trimmed(assignment.substr(equals + 1));
  add({section, key, as_utf8(value), origin, {}, TypedText(value).as_path()});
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
