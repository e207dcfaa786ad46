#include <rdmood/base/encoding.h>
#include <rdmood/base/errors.h>
#include <rdmood/input/detail/typed_text.h>

#include <algorithm>
#include <iomanip>

namespace rdmood
{
namespace
{
constexpr std::size_t nowhere = std::string::npos;

bool is_control(const char byte)
{
  return static_cast<unsigned char>(byte) < ' ' || byte == '\x7F';
}

/// As a shell reads them. One that is not known stays as it is.
std::string without_escapes(const std::string &escaped)
{
  const std::string letters = "nrt\\'\"";
  const std::string meanings = "\n\r\t\\'\"";
  std::string bytes;
  for (std::size_t i = 0; i < escaped.size(); ++i)
  {
    const std::string next = escaped[i] == '\\' ? escaped.substr(i + 1, 3) : "";
    if (next.size() == 3 && next[0] == 'x' && next != "x00" &&
        next.find_first_not_of("0123456789abcdefABCDEF", 1) == nowhere)
    {
      bytes += static_cast<char>(std::stoi(next.substr(1), nullptr, 16));
      i += 3;
    }
    else if (!next.empty() && letters.find(next[0]) != nowhere)
      bytes += meanings[letters.find(escaped[++i])];
    else
      bytes += escaped[i];
  }
  return bytes;
}
} // namespace

TypedText::TypedText(std::string bytes) : typed(std::move(bytes))
{
  const bool is_utf8 = as_utf8(typed) == typed;
  for (std::size_t start = 0, end = 0; start < typed.size(); start = end)
  {
    for (end = start + 1; is_utf8 && end < typed.size() && (typed[end] & 0xC0) == 0x80;)
      ++end;
    const std::string letter = typed.substr(start, end - start);
    simple += rdmood::plain(is_utf8 ? letter : as_utf8(letter));
    ends.resize(simple.size(), end);
  }
}

std::string TypedText::typed_at(const std::size_t i) const
{
  return typed.substr(start_of(i), ends[i] - start_of(i));
}

TypedText TypedText::part(std::size_t first, std::size_t end) const
{
  end = std::min(end, simple.size());
  first = std::min(simple.find_first_not_of(' ', first), end);
  while (end > first && simple[end - 1] == ' ')
    --end;
  TypedText result;
  result.simple = simple.substr(first, end - first);
  result.typed = typed.substr(start_of(first), start_of(end) - start_of(first));
  for (std::size_t i = first; i < end; ++i)
    result.ends.push_back(ends[i] - start_of(first));
  return result;
}

std::size_t TypedText::closing_quote(const std::size_t opening) const
{
  // A plain quote pairs with a plain one, whatever typographic ones lie between.
  const char quote = simple[opening];
  const bool has_escapes = quote == '\'' && opening > 0 && simple[opening - 1] == '$';
  for (std::size_t i = opening + 1; typed_at(opening).back() == quote && i < simple.size(); ++i)
    if (has_escapes && simple[i] == '\\')
      ++i;
    else if (simple[i] == quote && typed_at(i).back() == quote)
      return i;
  return simple.find(quote, opening + 1);
}

TypedText TypedText::without_comment() const
{
  for (std::size_t i = 0; i < simple.size(); ++i)
  {
    if (simple[i] == '#')
      return part(0, i);
    const bool starts_word = i > 0 && std::string("= $").find(simple[i - 1]) != nowhere;
    if (simple[i] == '"' || (simple[i] == '\'' && starts_word))
      if (const std::size_t closing = closing_quote(i); closing != nowhere)
        i = closing;
  }
  return part(0);
}

void TypedText::continue_with(const TypedText &next)
{
  simple.pop_back();
  ends.pop_back();
  // It stays in a path.
  if (next.simple.empty())
  {
    if (!ends.empty())
      ends.back() = typed.size();
    return;
  }
  typed.resize(start_of(simple.size()));
  for (const unsigned int end : next.ends)
    ends.push_back(typed.size() + end);
  simple += next.simple;
  typed += next.typed;
}

std::string TypedText::as_path() const
{
  const std::size_t opening = simple.compare(0, 2, "$'") == 0 ? 1 : 0;
  if (simple.size() < 2 || (simple[opening] != '"' && simple[opening] != '\'') ||
      closing_quote(opening) != simple.size() - 1)
    return typed;
  // What has no plain form, such as a space without width, counts as part of the next letter.
  const std::size_t quote_size =
      typed.back() == simple.back() ? 1 : typed_at(ends.size() - 1).size();
  const std::string inside = typed.substr(ends[opening], typed.size() - quote_size - ends[opening]);
  return opening == 0 ? inside : without_escapes(inside);
}

std::string as_value(const std::string &path)
{
  if (std::none_of(path.begin(), path.end(), is_control) && with_plain_line_ends(path) == path)
    for (const std::string &value : {path, '"' + path + '"'})
      if (const TypedText read = TypedText(value).without_comment();
          read.as_path() == path && (path.empty() || read.plain().back() != '\\') &&
          (value != path || path.find('#') == nowhere))
        return value;

  std::string escaped;
  for (const char byte : path)
    escaped += is_control(byte) || byte == '\\' || byte == '\'' || byte == '\xE2'
                   ? text("\\x", std::hex, std::setfill('0'), std::setw(2), byte & 0xFF)
                   : std::string(1, byte);
  return "$'" + escaped + "'";
}
} // namespace rdmood
