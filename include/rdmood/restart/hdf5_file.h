#pragma once

#include <rdmood/base/communicator.h>
#include <rdmood/restart/checkpoint_file.h>

#include <array>
#include <cstdint>
#include <filesystem>
#include <map>
#include <numeric>

namespace rdmood
{
/// Closes an HDF5 object. A failed call is a std::system_error or a std::bad_alloc if the
/// machine is the cause, and otherwise a DamagedCheckpoint.
class Hdf5Handle
{
public:
  explicit Hdf5Handle(const std::int64_t id) : id(checked(id)) {}
  Hdf5Handle(const Hdf5Handle &) = delete;
  Hdf5Handle &operator=(const Hdf5Handle &) = delete;
  ~Hdf5Handle();
  // NOLINTNEXTLINE(google-explicit-constructor)
  operator std::int64_t() const { return id; }

  static std::int64_t checked(std::int64_t status);

private:
  std::int64_t id;
};

/// A dataset of 8-byte numbers.
struct TableLayout
{
  std::uint64_t row_size() const
  {
    return std::accumulate(shape.begin() + 1, shape.end(), 1ULL, std::multiplies<>());
  }

  std::string name;
  /// The rows first.
  std::vector<std::uint64_t> shape;
  bool is_integer = false;
};

/// The datasets of a checkpoint, on this rank alone. MPI-IO fails on some legal paths, and shares
/// helper files with other users' runs.
class Hdf5File
{
public:
  /// Opens it for reading.
  explicit Hdf5File(const std::filesystem::path &path, const Communicator *unused = nullptr);

  /// Creates it, with room for the header. The shape is cells, control points and variables.
  Hdf5File(const std::filesystem::path &path, std::size_t run_size,
           const std::array<std::uint64_t, 3> &shape);

  /// All but the state, whose shape it checks.
  CheckpointData read_run() const;
  void write_run(const std::string &json);
  std::vector<double> read_cells(std::uint64_t first, std::uint64_t count) const;

  void add_table(const TableLayout &layout);
  void flush();

  /// Empty if there is no such table.
  std::vector<std::uint64_t> shape(const std::string &table) const;
  /// Where a table starts in a new file on the disk.
  std::uint64_t offset(const std::string &table) const;
  /// The rows are doubles, or 64-bit integers.
  void read_rows(const TableLayout &layout, std::uint64_t first, std::uint64_t count,
                 void *rows) const;

  // Released names. The first constructor makes a file that all ranks write through MPI-IO; the
  // second one in memory, without room for the header.
  Hdf5File(const std::filesystem::path &path, const Communicator &communicator,
           std::size_t run_size, const std::array<std::uint64_t, 3> &shape);
  Hdf5File(std::size_t run_size, const std::array<std::uint64_t, 3> &shape);
  std::string image();
  void write_cells(std::uint64_t first, const std::vector<double> &values);
  std::uint64_t state_offset() const { return offset("state"); }

private:
  void create(std::size_t run_size, const std::array<std::uint64_t, 3> &shape);

  Hdf5Handle file;
  std::map<std::string, Hdf5Handle> tables;
};
} // namespace rdmood
