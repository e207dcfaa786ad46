#pragma once

#include <rdmood/mesh/mesh_settings.h>
#include <rdmood/output/run_record.h>

#include <filesystem>

namespace rdmood
{
/// What a checkpoint must have in common with the run that resumes from it.
struct CheckpointIdentity
{
  int dimension = 0;
  int degree = 0;
  double gamma = 0;
  GlobalIndex cells = 0;
  std::uint64_t mesh_fingerprint = 0;
  /// The values of MeshSums. Empty if the file has none.
  std::vector<double> mesh_sums = {};
  /// Whether cells were to follow curved boundaries.
  bool follows_curves = false;
  double stiffening_pressure = 0;
  Symmetry symmetry = Symmetry::plane;
  ShapeRules shape_rules = ShapeRules::first;

  EquationOfState material() const { return {gamma, stiffening_pressure}; }

  /// Cells, control points and variables.
  std::array<std::uint64_t, 3> state_shape() const
  {
    return {cells, std::uint64_t(n_control_points(dimension, degree)),
            std::uint64_t(dimension + 2)};
  }
};

/// The content of a checkpoint, on one rank. doc/restarts.md describes the format.
struct CheckpointData
{
  CheckpointIdentity identity;
  Clock clock;
  RunRecord record;
  /// By cell id, then control point, then conserved variable.
  std::vector<double> state;
};

/// The file cannot be trusted, as opposed to one that is whole but does not fit.
struct DamagedCheckpoint : std::runtime_error
{
  using std::runtime_error::runtime_error;
};

/// The bytes of an HDF5 file. A run uses CheckpointWriter, and never holds them all.
std::string encode_checkpoint(CheckpointData data);

/// Throws DamagedCheckpoint, or an InputError if the format is newer than this program. A lack of
/// memory is std::bad_alloc, in HDF5 too.
CheckpointData read_checkpoint_file(const std::filesystem::path &path);
} // namespace rdmood
