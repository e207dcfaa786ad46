#include <rdmood/base/encoding.h>
#include <rdmood/base/errors.h>
#include <rdmood/base/files.h>
#include <rdmood/output/csv.h>

#include <boost/algorithm/string.hpp>

#include <charconv>
#include <cstring>

namespace rdmood
{
std::string csv_text(const std::string &name)
{
  // A spreadsheet skips blanks before the sign, may split at a tab, and knows the wide signs too.
  const std::string start = boost::trim_left_copy_if(plain(name), boost::is_from_range('\0', ' '));
  const auto starts = [&](const char *sign) { return boost::starts_with(start, sign); };
  constexpr std::array signs{"=", "+", "-", "@", "\uFF1D", "\uFF0B", "\uFF0D", "\uFF20"};
  const bool looks_like_formula =
      std::any_of(signs.begin(), signs.end(), starts) || name.find_first_of("\t\r\n") == 0;
  if (!looks_like_formula && name.find_first_of(",\"\t\n\r;") == std::string::npos)
    return name;
  return text('"', looks_like_formula ? "'" : "", boost::replace_all_copy(name, "\"", "\"\""), '"');
}

std::string axis_columns(const std::string &prefix, const int dim)
{
  std::string columns = prefix + "x";
  for (int d = 1; d < dim; ++d)
    columns += text(',', prefix, "xyz"[d]);
  return columns;
}

std::string primitive_columns(const int dim)
{
  return "density," + axis_columns("velocity_", dim) + ",pressure";
}

void write_cell(std::ostream &out, const double value)
{
  std::array<char, 32> digits{};
  const auto end =
      std::to_chars(digits.begin(), digits.end(), value, std::chars_format::general, 17);
  out.write(digits.data(), end.ptr - digits.data());
}

void write_cell(std::ostream &out, const std::string &ready_text)
{
  out << ready_text;
}

bool CsvLog::open(const std::filesystem::path &path, const std::string &header,
                  const std::uint64_t kept_bytes)
{
  file = path;
  std::error_code missing;
  const std::uint64_t size = std::filesystem::file_size(path, missing);
  std::uint64_t kept = missing ? 0 : kept_bytes;
  if (size < kept)
    kept = read_file(path, "log").rfind('\n') + 1;
  if (kept > 0)
    std::filesystem::resize_file(path, kept);
  out.open(path, kept > 0 ? std::ios::app | std::ios::ate : std::ios::trunc);
  if (kept == 0)
    out << header << '\n';
  flush();
  return kept == kept_bytes;
}

std::uint64_t CsvLog::flush()
{
  if (file.empty())
    return 0;
  if (!out.flush())
  {
    // Once more, for errno.
    out.clear();
    out.flush();
    out.setstate(std::ios::failbit);
    throw RunFailure(text("Cannot write ", file.string(), ": ", strerror(errno), "."));
  }
  // Not the size under its name: the file may have been deleted.
  return out.tellp();
}
} // namespace rdmood
