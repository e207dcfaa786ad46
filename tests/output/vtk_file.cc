#include <rdmood/output/vtk_file.h>

#include <boost/beast/core/detail/base64.hpp>
#include <gtest/gtest.h>

#include <sstream>

using namespace rdmood;

namespace
{
/// Reads back the offsets of three cells, which must have this type.
template <typename Number>
std::vector<Number> offsets(const std::size_t points_per_cell, const std::string &type)
{
  VtkGrid grid(0, 3);
  grid.add_offsets(points_per_cell);
  std::stringstream file;
  grid.write_vtu(file);

  std::string line;
  while (std::getline(file, line) && line.find("offsets") == std::string::npos)
    continue;
  EXPECT_NE(line.find(type), std::string::npos);
  std::getline(file, line);
  std::vector<Number> values(line.size());
  const auto sizes = boost::beast::detail::base64::decode(values.data(), line.data(), line.size());
  // The size in bytes comes first.
  return {values.begin() + 8 / sizeof(Number), values.begin() + sizes.first / sizeof(Number)};
}
} // namespace

TEST(output_vtk_file, offsets_widen_when_they_must)
{
  EXPECT_EQ(offsets<std::uint32_t>(10, "UInt32"), (std::vector<std::uint32_t>{10, 20, 30}));
  EXPECT_EQ(offsets<std::uint64_t>(2000000000, "UInt64"),
            (std::vector<std::uint64_t>{2000000000, 4000000000, 6000000000}));
}
