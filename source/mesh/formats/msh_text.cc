#include <rdmood/base/encoding.h>
#include <rdmood/base/errors.h>
#include <rdmood/base/files.h>
#include <rdmood/mesh/formats/msh_text.h>

#include <boost/algorithm/string/predicate.hpp>

#include <algorithm>

namespace rdmood
{
namespace
{
void check_sections(const std::string &bytes, const std::string &path)
{
  for (const std::string section : {"MeshFormat", "PhysicalNames", "Entities", "Nodes", "Elements",
                                    "Periodic", "NodeData", "ElementData"})
  {
    const bool is_open = bytes.find("$" + section) != std::string::npos;
    if (is_open && bytes.find("$End" + section) == std::string::npos)
      throw InputError(text(path, ": the file is cut short inside $", section, "."));
    if (!is_open && section == "Elements")
      throw InputError(text(path, ": the file ends before $Elements. It is cut short, or was "
                                  "saved before meshing."));
  }
}

/// For an ASCII section with a row for each item, and with one for each block if it has blocks.
void check_count(const std::string &bytes, const std::string &section, const bool has_blocks,
                 const std::string &path)
{
  const std::size_t start = bytes.find("$" + section);
  if (start == std::string::npos)
    return;
  std::istringstream in(bytes.substr(start, bytes.find("$End" + section) - start));
  std::string line;
  std::size_t blocks = 0;
  std::size_t items = 0;
  in >> line;
  if (has_blocks)
    in >> blocks;
  in >> items;
  std::getline(in, line);

  std::size_t rows = 0;
  while (std::getline(in >> std::ws, line))
    ++rows;
  if (rows != blocks + items)
    throw InputError(text(path, ": $", section, " announces ", blocks + items, " rows, but has ",
                          rows, ". The file is damaged."));
}
} // namespace

MshText::MshText(const std::string &path) : bytes(without_utf16(read_file(path, "mesh file")))
{
  const std::string magic = "$MeshFormat";
  if (boost::starts_with(bytes, "\uFEFF"))
    bytes.erase(0, 3);
  bytes.erase(0, bytes.find_first_not_of(" \t\r\n"));
  if (bytes.empty())
    throw InputError(text(path, ": the mesh file is empty."));
  if (!boost::starts_with(bytes, magic))
    throw InputError(text(path, ": this is not a Gmsh mesh; it does not start with ", magic, "."));
  check_sections(bytes, path);

  int is_binary = 0;
  if (!(std::istringstream(bytes.substr(magic.size(), 100)) >> version >> is_binary) ||
      version < 2 || version > 4.1)
    throw InputError(text(path, ": ", magic, " names no known version. Save it as MSH 4.1."));
  if (is_binary == 0)
  {
    bytes = with_plain_line_ends(bytes);
    if (version < 3)
      check_count(bytes, "Nodes", false, path);
    check_count(bytes, "Elements", version >= 4, path);
  }

  // Periodic sides are matched by position, and this section names entities that may not be saved.
  const std::string last = "$EndPeriodic";
  if (const std::size_t start = bytes.find("$Periodic"); start != std::string::npos)
    bytes.erase(start, bytes.find(last) + last.size() - start);
}
} // namespace rdmood
