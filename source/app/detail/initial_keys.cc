#include <rdmood/app/detail/initial_keys.h>
#include <rdmood/base/encoding.h>
#include <rdmood/input/text.h>

#include <algorithm>
#include <set>
#include <utility>

namespace rdmood
{
namespace
{
const std::string start_key = "Initial state/Start from";

std::string without_spaces(std::string words)
{
  words.erase(std::remove(words.begin(), words.end(), ' '), words.end());
  return words;
}

void add_names(const std::string &formula, std::set<std::string> &names)
{
  std::string name;
  for (const char letter : folded(formula) + ' ')
    if (std::isalnum(static_cast<unsigned char>(letter)) != 0 || letter == '_')
      name += letter;
    else
      names.insert(std::exchange(name, ""));
}

/// The case may have moved with its results.
bool is_same_start(const std::filesystem::path &before, const std::filesystem::path &now)
{
  std::error_code missing;
  return now.empty() || equivalent(before, now, missing) ||
         (!exists(before, missing) && before.filename() == now.filename());
}

InitialKeys keys_of(const std::string &definitions, const std::array<std::string, 3> &flow,
                    const std::filesystem::path &start)
{
  InitialKeys keys{{"Initial state/Density", flow[0]},
                   {"Initial state/Velocity", flow[1]},
                   {"Initial state/Pressure", flow[2]}};
  std::set<std::string> used;
  for (const std::string &formula : flow)
    add_names(formula, used);
  // Each may use those before it.
  const std::vector<std::string> list = split_list(definitions, ';');
  for (auto item = list.rbegin(); item != list.rend(); ++item)
    if (const std::size_t equals = item->find('=');
        equals != std::string::npos && used.count(folded(item->substr(0, equals))) > 0)
    {
      keys[trimmed(item->substr(0, equals)) + " in Definitions"] = item->substr(equals + 1);
      add_names(item->substr(equals + 1), used);
    }
  keys[start_key] =
      start.empty() ? "" : as_utf8((absolute(start) / "").lexically_normal().parent_path());
  return keys;
}
} // namespace

InitialKeys initial_keys(const Settings &settings)
{
  const FlowTexts &flow = settings.initial;
  return keys_of(settings.definitions.text,
                 {flow.density.text, flow.velocity.text, flow.pressure.text}, settings.start_from);
}

InitialKeys recorded_initial_keys(const std::filesystem::path &file)
{
  try
  {
    const ParameterFile earlier(file);
    const auto value = [&](const std::string &key, const SectionPath &section = {"Initial state"})
    {
      const ParameterFile::Entry *const entry = earlier.find(section, key);
      return entry == nullptr ? "" : unquoted(entry->value);
    };
    return keys_of(value("Definitions", {}),
                   {value("Density"), value("Velocity"), value("Pressure")}, value("Start from"));
  }
  catch (const InputError &)
  {
    return {};
  }
}

std::vector<std::string> changed_keys(const InitialKeys &before, const InitialKeys &now)
{
  std::vector<std::string> keys;
  for (const auto &[key, value] : now)
    if (const auto old = before.find(key);
        old != before.end() && without_spaces(plain(old->second)) != without_spaces(plain(value)) &&
        !(key == start_key && is_same_start(old->second, value)))
      keys.push_back(key);
  return keys;
}
} // namespace rdmood
