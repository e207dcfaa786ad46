#pragma once

#include <rdmood/base/communicator.h>
#include <rdmood/restart/checkpoint_file.h>

#include <array>
#include <cstdint>
#include <filesystem>

namespace rdmood
{
/// Closes an HDF5 object. A failed call is a DamagedCheckpoint, or else a std::bad_alloc.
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

/// The two datasets of a checkpoint. All ranks construct and destroy it together; each reads and
/// writes on its own.
class Hdf5File
{
public:
  /// Opens it for reading; without a communicator, on this rank alone.
  explicit Hdf5File(const std::filesystem::path &path, const Communicator *communicator = nullptr);

  /// Creates it, with room for the header. The shape is cells, control points and variables.
  Hdf5File(const std::filesystem::path &path, const Communicator &communicator,
           std::size_t run_size, const std::array<std::uint64_t, 3> &shape);

  /// Creates it in memory, without that room.
  Hdf5File(std::size_t run_size, const std::array<std::uint64_t, 3> &shape);

  /// All but the state, whose shape it checks.
  CheckpointData read_run() const;
  void write_run(const std::string &json);

  std::vector<double> read_cells(std::uint64_t first, std::uint64_t count) const;
  void write_cells(std::uint64_t first, const std::vector<double> &values);

  /// Where the state starts in a new file on the disk.
  std::uint64_t state_offset() const;

  /// All ranks call it.
  void flush();

  /// The bytes of a file in memory.
  std::string image();

private:
  /// All zero unless the state has three dimensions.
  std::array<std::uint64_t, 3> state_shape() const;

  Hdf5Handle file;
  Hdf5Handle run;
  Hdf5Handle state;
};
} // namespace rdmood
