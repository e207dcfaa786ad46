#include <rdmood/base/encoding.h>
#include <rdmood/base/errors.h>
#include <rdmood/mesh/formats/detail/msh_rows.h>

#include <algorithm>
#include <boost/algorithm/string/trim.hpp>
#include <charconv>
#include <regex>

namespace rdmood
{
namespace
{
bool is_number(const std::string &word)
{
  double value = 0;
  const char *const end = word.data() + word.size();
  return std::from_chars(word.data() + (word[0] == '+' ? 1 : 0), end, value).ptr == end;
}

/// Returns the first word that it cannot mend, if there is one.
std::string add_numbers(const std::string &row, std::string &tidy)
{
  const char *separator = "";
  for (std::size_t end = 0, start = 0;
       (start = row.find_first_not_of(' ', end)) != std::string::npos; separator = " ")
  {
    end = std::min(row.find(' ', start), row.size());
    std::string word = row.substr(start, end - start);
    if (!is_number(word))
    {
      // A comma at the end of a word separates columns.
      std::replace(word.begin(), word.end() - 1, ',', '.');
      std::replace_if(
          word.begin(), word.end(), [](const char c) { return c == 'D' || c == 'd'; }, 'e');
      if (!is_number(word))
        return row.substr(start, std::min<std::size_t>(end - start, 40));
    }
    tidy.append(separator).append(word);
  }
  return "";
}
} // namespace

std::string tidied_section(const std::string &section, const bool has_names,
                           const std::size_t first_line, const std::string &path)
{
  std::istringstream in(with_plain_line_ends(section));
  std::string tidy;
  std::size_t line = first_line;
  for (std::string row; std::getline(in, row); ++line)
  {

    static const std::regex numbers_of_name(R"(^\s*\d+\s+-?\d+\s+)");
    std::smatch numbers;
    const bool has_name = has_names && std::regex_search(row, numbers, numbers_of_name);
    if (!has_name)
      row.resize(std::min(row.find_first_of("#%"), row.size()));
    const std::size_t name = has_name ? numbers.length() : row.size();
    const std::size_t size_before = tidy.size();
    if (const std::string word = add_numbers(plain(row.substr(0, name)), tidy); !word.empty())
      throw InputError(text(path, ":", line, ": expected numbers with spaces between them",
                            ", but found '", word, "'."));
    if (name < row.size())
    {
      const char *quote = row[name] == '"' ? "" : "\"";
      tidy += text(' ', quote, boost::trim_right_copy(row.substr(name)), quote);
    }
    if (tidy.size() > size_before || line == first_line)
      tidy += '\n';
  }
  return tidy;
}
} // namespace rdmood
