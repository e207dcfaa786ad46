#pragma once

#include <string>
#include <vector>

namespace rdmood
{
/// A text file as plain UTF-8 lines, from UTF-8, UTF-16 or Latin-1 with any line ends.
std::vector<std::string> decoded_lines(const std::string &bytes, const std::string &file_name);

/// UTF-16 as UTF-8; anything else as it is.
std::string without_utf16(std::string bytes);

/// UTF-8 as it is; anything else is taken for Latin-1, as Windows extends it.
std::string as_utf8(const std::string &bytes);

std::string with_plain_line_ends(const std::string &content);

/// Tabs and no-break spaces become plain spaces, and typographic quotes and dashes plain ones.
std::string plain(std::string content);

std::string trimmed(const std::string &value);

/// Plain and in lower case, with single spaces: the form in which names are compared.
std::string folded(const std::string &name);

/// Without the quotes around it, if it has any.
std::string unquoted(const std::string &value);

/// The trimmed items of a list. Separators in double quotes or brackets do not count.
std::vector<std::string> split_list(const std::string &list, char separator);

/// The position in `names` of the one that needs the fewest edits to become `name`.
std::size_t nearest(const std::string &name, const std::vector<std::string> &names);

/// The shortest text that reads back as the same number.
std::string shortest(double value);
} // namespace rdmood
