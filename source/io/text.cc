#include <rdmood/base/errors.h>
#include <rdmood/io/text.h>

#include <boost/algorithm/string/predicate.hpp>
#include <boost/algorithm/string/replace.hpp>
#include <boost/locale/encoding_utf.hpp>

#include <algorithm>
#include <array>
#include <charconv>
#include <numeric>

namespace rdmood
{
namespace
{
namespace conv = boost::locale::conv;

std::string from_utf16(const std::string &bytes, const bool big_endian)
{
  std::u16string units;
  for (std::size_t i = 0; i + 1 < bytes.size(); i += 2)
    units.push_back(static_cast<unsigned char>(bytes[i + (big_endian ? 0 : 1)]) << 8 |
                    static_cast<unsigned char>(bytes[i + (big_endian ? 1 : 0)]));
  return conv::utf_to_utf<char>(units);
}

std::size_t edit_distance(const std::string &a, const std::string &b)
{
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char letter : a)
  {
    std::size_t diagonal = row[0]++;
    for (std::size_t j = 1; j <= b.size(); ++j)
    {
      const std::size_t replaced = diagonal + (letter == b[j - 1] ? 0 : 1);
      diagonal = row[j];
      row[j] = std::min({replaced, row[j] + 1, row[j - 1] + 1});
    }
  }
  return row.back();
}
} // namespace

std::string without_utf16(std::string bytes)
{
  // Without a byte-order mark, the zero half of an ASCII character gives UTF-16 away.
  if (boost::starts_with(bytes, "\xFE\xFF") || (bytes.size() > 1 && bytes[0] == 0 && bytes[1] != 0))
    return from_utf16(bytes, true);
  if (boost::starts_with(bytes, "\xFF\xFE") || (bytes.size() > 1 && bytes[0] != 0 && bytes[1] == 0))
    return from_utf16(bytes, false);
  return bytes;
}

std::string as_utf8(const std::string &bytes)
{
  try
  {
    return conv::utf_to_utf<char>(bytes, conv::stop);
  }
  catch (const conv::conversion_error &)
  {
    const std::u32string from_0x80 = U"€?‚ƒ„…†‡ˆ‰Š‹Œ?Ž??‘’“”•–—˜™š›œ?žŸ";
    std::u32string letters;
    for (const char byte : bytes)
    {
      const char32_t code = static_cast<unsigned char>(byte);
      letters.push_back(code >= 0x80 && code < 0xA0 ? from_0x80[code - 0x80] : code);
    }
    return conv::utf_to_utf<char>(letters);
  }
}

std::string with_plain_line_ends(const std::string &content)
{
  std::string result = boost::replace_all_copy(content, "\r\r\n", "\n");
  for (const char *line_end : {"\r\n", "\r", "\u2028", "\u2029"})
    boost::replace_all(result, line_end, "\n");
  return result;
}

std::string plain(std::string content)
{
  if (std::all_of(content.begin(), content.end(),
                  [](const char c) { return c >= ' ' && c <= '~'; }))
    return content;
  const std::vector<std::pair<std::string, std::string>> replacements{
      {"\t", " "},      {"\f", " "},      {"\u00A0", " "}, {"\u202F", " "},
      {"\u2009", " "},  {"\u3000", " "},  {"\uFEFF", ""},  {"\u200B", ""},
      {"\x1A", ""},     {"\u2212", "-"},  {"\u2013", "-"}, {"\u201C", "\""},
      {"\u201D", "\""}, {"\u201E", "\""}, {"\u2018", "'"}, {"\u2019", "'"}};
  for (const auto &[from, to] : replacements)
    boost::replace_all(content, from, to);
  return content;
}

std::vector<std::string> decoded_lines(const std::string &bytes, const std::string &file_name)
{
  const std::string content = plain(with_plain_line_ends(as_utf8(without_utf16(bytes))));
  if (content.find('\0') != std::string::npos)
    throw InputError(text(file_name, ": this is not a text file."));

  std::vector<std::string> lines;
  std::istringstream in(content);
  for (std::string line; std::getline(in, line);)
    lines.push_back(line);
  return lines;
}

std::string trimmed(const std::string &value)
{
  const std::size_t first = value.find_first_not_of(' ');
  return first == std::string::npos ? ""
                                    : value.substr(first, value.find_last_not_of(' ') + 1 - first);
}

std::string folded(const std::string &name)
{
  std::string result;
  for (const char letter : trimmed(plain(name)))
  {
    // Latin-1's capitals lie 32 below its small letters too, in the second byte of their UTF-8.
    const auto code = static_cast<unsigned char>(letter);
    const bool is_capital =
        (code >= 'A' && code <= 'Z') || (!result.empty() && result.back() == '\xC3' &&
                                         code >= 0x80 && code <= 0x9E && code != 0x97);
    if (letter != ' ' || result.back() != ' ')
      result += is_capital ? static_cast<char>(code + 32) : letter;
  }
  return result;
}

std::string unquoted(const std::string &value)
{
  const bool is_quoted = value.size() > 1 && (value[0] == '"' || value[0] == '\'') &&
                         value.find(value[0], 1) == value.size() - 1;
  return is_quoted ? value.substr(1, value.size() - 2) : value;
}

std::vector<std::string> split_list(const std::string &list, const char separator)
{
  std::vector<std::string> items(1);
  bool in_quotes = false;
  int depth = 0;
  for (const char letter : list)
  {
    in_quotes = in_quotes != (letter == '"');
    if (!in_quotes)
      depth += static_cast<int>(letter == '(') - static_cast<int>(letter == ')');
    if (letter == separator && !in_quotes && depth == 0)
      items.emplace_back();
    else
      items.back() += letter;
  }
  std::transform(items.begin(), items.end(), items.begin(), trimmed);
  if (items.back().empty())
    items.pop_back();
  return items;
}

std::size_t nearest(const std::string &name, const std::vector<std::string> &names)
{
  std::vector<std::size_t> distances;
  distances.reserve(names.size());
  for (const std::string &other : names)
    distances.push_back(edit_distance(folded(name), folded(other)));
  return std::min_element(distances.begin(), distances.end()) - distances.begin();
}

std::string shortest(const double value)
{
  std::array<char, 32> digits{};
  const auto end = std::to_chars(digits.begin(), digits.end(), value, std::chars_format::general);
  return {digits.begin(), end.ptr};
}
} // namespace rdmood
