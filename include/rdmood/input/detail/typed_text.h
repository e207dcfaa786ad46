#pragma once

#include <string>
#include <vector>

namespace rdmood
{
/// Text in two forms: plain UTF-8, for keys and formulas; and the bytes as typed, for paths.
class TypedText
{
public:
  /// From UTF-8 or Latin-1.
  explicit TypedText(std::string bytes);

  const std::string &plain() const { return simple; }

  /// The letters between two positions of the plain form, without the spaces round them.
  TypedText part(std::size_t first, std::size_t end = std::string::npos) const;
  TypedText without_comment() const;

  /// Puts the next line in the place of the last letter, a backslash.
  void continue_with(const TypedText &next);

  /// The bytes, without enclosing quotes, and with the escapes of $'...' resolved.
  std::string as_path() const;

private:
  TypedText() = default;
  std::size_t start_of(const std::size_t i) const { return i == 0 ? 0 : ends[i - 1]; }
  std::string typed_at(std::size_t i) const;
  /// Of the quote at this position, or npos.
  std::size_t closing_quote(std::size_t opening) const;

  std::string typed;
  std::string simple;
  /// For each byte of the plain form, where its letter ends in the typed one.
  std::vector<unsigned int> ends;
};

/// A value that reads back as this path: bare if it can be, or else in quotes.
std::string as_value(const std::string &path);
} // namespace rdmood
