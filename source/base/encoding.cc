#include <rdmood/base/encoding.h>
#include <rdmood/base/errors.h>

#include <boost/algorithm/string/predicate.hpp>
#include <boost/algorithm/string/replace.hpp>
#include <boost/locale/encoding_utf.hpp>

#include <algorithm>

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

std::vector<std::string> typed_lines(const std::string &bytes, const std::string &file_name)
{
  const std::string content = with_plain_line_ends(without_utf16(bytes));
  if (content.find('\0') != std::string::npos)
    throw InputError(text(file_name, ": this is not a text file."));

  std::vector<std::string> lines;
  std::istringstream in(content);
  for (std::string line; std::getline(in, line);)
    lines.push_back(line);
  return lines;
}

std::vector<std::string> decoded_lines(const std::string &bytes, const std::string &file_name)
{
  std::vector<std::string> lines = typed_lines(bytes, file_name);
  for (std::string &line : lines)
    line = plain(as_utf8(line));
  return lines;
}
} // namespace rdmood
