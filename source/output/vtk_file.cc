#include <rdmood/input/text.h>
#include <rdmood/output/vtk_file.h>

#include <boost/beast/core/detail/base64.hpp>

#include <array>
#include <cstring>
#include <ostream>

namespace rdmood
{
namespace
{
constexpr std::array<const char *, 4> part_names{"PointData", "CellData", "Points", "Cells"};

void begin_file(std::ostream &out, const char *type)
{
  out << "<?xml version=\"1.0\"?>\n<VTKFile type=\"" << type
      << R"(" version="1.0" header_type="UInt64" byte_order=")"
      << (__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__ ? "Little" : "Big") << "Endian\">\n<" << type
      << ">\n";
}

void end_file(std::ostream &out, const char *type)
{
  out << "</" << type << ">\n</VTKFile>\n";
}

/// The size and then the bytes, as one base64 text. It goes out in pieces, to save memory.
void write_encoded(std::ostream &out, std::string_view bytes)
{
  namespace base64 = boost::beast::detail::base64;
  // A multiple of three, so that only the last piece is padded.
  constexpr std::size_t piece_size = 3 << 14;
  const std::uint64_t size = bytes.size();
  std::string piece(reinterpret_cast<const char *>(&size), sizeof(size));
  std::string letters;
  do
  {
    const std::string_view next = bytes.substr(0, piece_size - piece.size());
    bytes.remove_prefix(next.size());
    piece.append(next);
    letters.resize(base64::encoded_size(piece.size()));
    base64::encode(letters.data(), piece.data(), piece.size());
    out << letters;
    piece.clear();
  } while (!bytes.empty());
}

template <typename Number>
std::vector<Number> multiples(const std::size_t step, const std::size_t count)
{
  std::vector<Number> values(count);
  for (std::size_t i = 0; i < count; ++i)
    values[i] = static_cast<Number>((i + 1) * step);
  return values;
}
} // namespace

void VtkGrid::add_offsets(const std::size_t points_per_cell)
{
  // A reader may keep 32-bit offsets in signed integers.
  if (n_cells * points_per_cell <= INT32_MAX)
    add(cells, "offsets", multiples<std::uint32_t>(points_per_cell, n_cells));
  else
    add(cells, "offsets", multiples<std::uint64_t>(points_per_cell, n_cells));
}

void VtkGrid::write_vtu(std::ostream &out) const
{
  begin_file(out, "UnstructuredGrid");
  out << "<Piece NumberOfPoints=\"" << n_points << "\" NumberOfCells=\"" << n_cells << "\">\n";
  for (const Part part : {point_data, cell_data, points, cells})
  {
    out << '<' << part_names[part] << ">\n";
    for (const Array &array : arrays)
      if (array.part == part)
      {
        out << "<DataArray " << array.attributes << " format=\"binary\">\n";
        write_encoded(out, array.bytes);
        out << "\n</DataArray>\n";
      }
    out << "</" << part_names[part] << ">\n";
  }
  out << "</Piece>\n";
  end_file(out, "UnstructuredGrid");
}

void VtkGrid::write_pvtu(std::ostream &out, const std::vector<std::string> &pieces) const
{
  begin_file(out, "PUnstructuredGrid");
  for (const Part part : {point_data, cell_data, points})
  {
    out << "<P" << part_names[part] << ">\n";
    for (const Array &array : arrays)
      if (array.part == part)
        out << "<PDataArray " << array.attributes << "/>\n";
    out << "</P" << part_names[part] << ">\n";
  }
  for (const std::string &piece : pieces)
    out << "<Piece Source=\"" << piece << "\"/>\n";
  end_file(out, "PUnstructuredGrid");
}

void write_pvd(std::ostream &out, const std::vector<Snapshot> &snapshots)
{
  begin_file(out, "Collection");
  for (const Snapshot &snapshot : snapshots)
    out << "<DataSet timestep=\"" << shortest(snapshot.time) << R"(" part="0" file=")"
        << snapshot.file << "\"/>\n";
  end_file(out, "Collection");
}
} // namespace rdmood
