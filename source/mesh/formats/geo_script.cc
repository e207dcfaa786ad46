#include <rdmood/base/encoding.h>
#include <rdmood/base/errors.h>
#include <rdmood/base/files.h>
#include <rdmood/mesh/formats/geo_script.h>

#include <boost/algorithm/string/predicate.hpp>
#include <boost/algorithm/string/replace.hpp>

#include <algorithm>
#include <set>

namespace rdmood
{
namespace
{
namespace fs = std::filesystem;

constexpr int max_script_depth = 32;

/// Commands that can make a volume, or that can read one from a file whose name is computed.
const std::set<std::string> volume_words{
    "Volume",       "Extrude",    "Box",    "Block", "Sphere",        "Cylinder",
    "Cone",         "Torus",      "Wedge",  "Merge", "ShapeFromFile", "MergeWithBoundingBox",
    "ThruSections", "ThickSolid", "Include"};

bool is_quote(const char letter)
{
  return letter == '"' || letter == '\'';
}

bool is_in_word(const char letter)
{
  return std::isalnum(static_cast<unsigned char>(letter)) != 0 || letter == '_';
}

/// The comment, string, word or single character that starts at `start`.
std::string token_at(const std::string &script, const std::size_t start)
{
  const auto up_to = [&](const std::string &end, const std::size_t from)
  {
    return script.substr(start,
                         std::min(script.find(end, from), script.size()) + end.size() - start);
  };
  if (script.compare(start, 2, "//") == 0)
    return up_to("\n", start);
  if (script.compare(start, 2, "/*") == 0)
    return up_to("*/", start + 2);
  if (is_quote(script[start]))
    return up_to({script[start]}, start + 1);
  std::size_t end = start + 1;
  while (is_in_word(script[start]) && is_in_word(script[end]))
    ++end;
  return script.substr(start, end - start);
}

std::string as_string(const std::string &words)
{
  const char quote = words.find('"') == std::string::npos ? '"' : '\'';
  return quote + words + quote;
}

/// Gmsh splits a path at a backslash, has no escapes for quotes, and cuts a long string short.
bool suits_gmsh(const std::string &path)
{
  constexpr std::size_t longest = 200;
  return path.size() <= longest &&
         std::none_of(path.begin(), path.end(),
                      [](const char letter)
                      {
                        return is_quote(letter) || letter == '\\' ||
                               std::iscntrl(static_cast<unsigned char>(letter)) != 0;
                      });
}
} // namespace

GeoScript::GeoScript(const std::string &path)
{
  entry = readable(path, 0);

  // An included file's last line is read whole.
  if (!boost::ends_with(read_file(entry, "mesh file"), "\n"))
    entry = folder.add("include.geo", text("Include ", as_string(fs::absolute(entry)), ";\n"));
}

std::string GeoScript::readable(const fs::path &path, const int depth)
{
  const std::string shown = as_users_message(path);
  if (depth > max_script_depth)
    throw InputError(text(shown, ": includes are nested more than ", max_script_depth,
                          " deep. Does it include itself?"));
  const std::string bytes = read_file(path, "mesh file");
  std::string script = with_plain_line_ends(without_utf16(bytes));
  if (boost::starts_with(script, "\uFEFF"))
    script.erase(0, 3);
  if (script.find('\0') != std::string::npos)
    throw InputError(text(shown, ": Gmsh cannot read this encoding. Save the script as UTF-8."));

  // The copy lies elsewhere, so it must name its files in full.
  const fs::path home = in_reach(fs::absolute(path).parent_path());
  bool needs_copy =
      script != boost::replace_all_copy(bytes, "\r\n", "\n") || !suits_gmsh(path.filename());
  std::string copy;
  std::string command;
  for (std::size_t i = 0; i < script.size();)
  {
    std::string token = token_at(script, i);
    if (token == "Exit")
      throw InputError(text(shown, ":", 1 + std::count(script.data(), &script[i], '\n'),
                            ": Exit would end the run too. Remove it."));
    i += token.size();
    may_make_volumes = may_make_volumes || volume_words.count(token) > 0;
    has_compounds = has_compounds || token == "Compound";
    if (is_quote(token[0]) &&
        (command == "Include" || command == "Merge" || command == "ShapeFromFile"))
    {
      const fs::path named = home / token.substr(1, token.size() - 2);
      const bool is_script = command == "Include" || boost::iends_with(named.string(), ".geo");
      std::error_code ignored;
      const fs::path used =
          is_script && fs::exists(named, ignored) ? fs::path(readable(named, depth + 1)) : named;
      needs_copy = needs_copy || used != named;
      token = as_string(used);
    }
    if (is_in_word(token[0]) || token == ";")
      command = token;
    copy += token == "CurrentDirectory" || token == "CurrentDir" ? as_string(home / "") : token;
  }
  if (!needs_copy)
    return suits_gmsh(fs::absolute(path)) ? path : home / path.filename();
  std::string name = folder.add(text("script-", originals.size(), ".geo"), copy + "\n");
  originals[name] = path;
  return name;
}

fs::path GeoScript::in_reach(const fs::path &home)
{
  if (suits_gmsh(home))
    return home;
  const std::string name = folder.link(text("folder-", originals.size(), ".d"), home);
  originals[name] = home;
  return name;
}

std::string GeoScript::as_users_message(std::string message) const
{
  // Scripts sort last, and may lie in a linked folder.
  for (auto pair = originals.rbegin(); pair != originals.rend(); ++pair)
    boost::replace_all(message, pair->first, pair->second);
  return message;
}
} // namespace rdmood
