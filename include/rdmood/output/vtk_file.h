#pragma once

#include <cstdint>
#include <iosfwd>
#include <memory>
#include <string>
#include <string_view>
#include <type_traits>
#include <vector>

namespace rdmood
{
/// One rank's unstructured grid in VTK's XML format. deal.II 9.4's writer would turn cell data into
/// point data, and round coordinates and values to single precision.
class VtkGrid
{
public:
  enum Part
  {
    point_data,
    cell_data,
    points,
    cells
  };

  VtkGrid(const std::size_t n_points, const std::size_t n_cells)
      : n_points(n_points), n_cells(n_cells)
  {
  }

  template <typename Number>
  void add(const Part part, const std::string &name, std::vector<Number> values,
           const int n_components = 1)
  {
    static_assert(std::is_same_v<Number, double> || std::is_unsigned_v<Number>);
    const std::string type = std::is_same_v<Number, double> ? "Float" : "UInt";
    const auto kept = std::make_shared<std::vector<Number>>(std::move(values));
    arrays.push_back(
        {part,
         "type=\"" + type + std::to_string(8 * sizeof(Number)) + "\" Name=\"" + name +
             "\" NumberOfComponents=\"" + std::to_string(n_components) + "\"",
         kept,
         {reinterpret_cast<const char *>(kept->data()), kept->size() * sizeof(Number)}});
  }

  /// Where each cell ends in the connectivity: in 32 bits while they suffice, and else in 64.
  void add_offsets(std::size_t points_per_cell);

  void write_vtu(std::ostream &out) const;
  /// The file that joins pieces with the same arrays as this one.
  void write_pvtu(std::ostream &out, const std::vector<std::string> &pieces) const;

private:
  struct Array
  {
    Part part;
    std::string attributes;
    std::shared_ptr<const void> owner;
    std::string_view bytes;
  };

  std::size_t n_points;
  std::size_t n_cells;
  std::vector<Array> arrays;
};

struct Snapshot
{
  double time;
  std::string file;
};

void write_pvd(std::ostream &out, const std::vector<Snapshot> &snapshots);
} // namespace rdmood
