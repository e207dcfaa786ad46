#pragma once

#include <string>
#include <vector>

namespace rdmood
{
/// A text file as plain UTF-8 lines, from UTF-8, UTF-16 or Latin-1 with any line ends.
std::vector<std::string> decoded_lines(const std::string &bytes, const std::string &file_name);

/// The same lines with their own bytes, unless those were UTF-16.
std::vector<std::string> typed_lines(const std::string &bytes, const std::string &file_name);

/// UTF-16 as UTF-8; anything else as it is.
std::string without_utf16(std::string bytes);

/// UTF-8 as it is; anything else is taken for Latin-1, as Windows extends it.
std::string as_utf8(const std::string &bytes);

std::string with_plain_line_ends(const std::string &content);

/// Tabs and no-break spaces become plain spaces, and typographic quotes and dashes plain ones.
std::string plain(std::string content);
} // namespace rdmood
