#include <rdmood/restart/checkpoint_header.h>
#include <rdmood/restart/hdf5_file.h>
#include <rdmood/restart/run_json.h>

#include <hdf5.h>

#include <cerrno>

#ifndef H5_HAVE_PARALLEL
#error "Checkpoints need an HDF5 that was built with MPI."
#endif

namespace rdmood
{
namespace
{
static_assert(std::is_same_v<hid_t, std::int64_t>, "HDF5 1.10 or later is needed.");

/// Whether HDF5's last call failed for lack of memory.
bool hdf5_lacked_memory()
{
  // Without memory, HDF5 may fail to note the cause.
  bool lacked = errno == ENOMEM;
  const auto inspect = [](unsigned int /*depth*/, const H5E_error2_t *error, void *found) -> herr_t
  {
    if (error->min_num == H5E_CANTALLOC || error->min_num == H5E_NOSPACE)
      *static_cast<bool *>(found) = true;
    return 0;
  };
  H5Ewalk2(H5E_DEFAULT, H5E_WALK_UPWARD, inspect, &lacked);
  return lacked;
}

/// A single rank needs no MPI-IO, whose helper files a run without mpirun has no folder for.
hid_t access_list(const Communicator *communicator)
{
  H5Eset_auto(H5E_DEFAULT, nullptr, nullptr);
  const hid_t access = H5Pcreate(H5P_FILE_ACCESS);
  if (communicator != nullptr && communicator->size() > 1)
    Hdf5Handle::checked(H5Pset_fapl_mpio(access, communicator->handle(), MPI_INFO_NULL));
#if H5_VERSION_GE(1, 12, 1) || (H5_VERSION_GE(1, 10, 7) && H5_VERS_MINOR == 10)
  // The folder is locked already, and not every file system can lock.
  Hdf5Handle::checked(H5Pset_file_locking(access, false, true));
#endif
  return access;
}

hid_t create_on_disk(const std::filesystem::path &path, const Communicator &communicator)
{
  const Hdf5Handle access(access_list(&communicator));
  const Hdf5Handle creation(H5Pcreate(H5P_FILE_CREATE));
  Hdf5Handle::checked(H5Pset_userblock(creation, checkpoint_header_size));
  return H5Fcreate(path.c_str(), H5F_ACC_TRUNC, creation, access);
}

hid_t create_in_memory()
{
  const Hdf5Handle access(access_list(nullptr));
  Hdf5Handle::checked(H5Pset_fapl_core(access, 1 << 20, false));
  return H5Fcreate("rdmood checkpoint in memory", H5F_ACC_TRUNC, H5P_DEFAULT, access);
}

hid_t create_dataset(const hid_t file, const char *name, const hid_t type,
                     const std::vector<hsize_t> &shape)
{
  const Hdf5Handle space(H5Screate_simple(static_cast<int>(shape.size()), shape.data(), nullptr));
  const Hdf5Handle creation(H5Pcreate(H5P_DATASET_CREATE));
  Hdf5Handle::checked(H5Pset_alloc_time(creation, H5D_ALLOC_TIME_EARLY));
  Hdf5Handle::checked(H5Pset_fill_time(creation, H5D_FILL_TIME_NEVER));
  return H5Dcreate(file, name, type, space, H5P_DEFAULT, creation, H5P_DEFAULT);
}

/// Some consecutive cells, in the file and in memory.
struct CellSlab
{
  CellSlab(const hid_t state, const hsize_t first, const std::array<hsize_t, 3> &shape)
      : in_file(H5Dget_space(state)), in_memory(H5Screate_simple(3, shape.data(), nullptr))
  {
    const std::array<hsize_t, 3> start{first, 0, 0};
    Hdf5Handle::checked(
        H5Sselect_hyperslab(in_file, H5S_SELECT_SET, start.data(), nullptr, shape.data(), nullptr));
  }

  Hdf5Handle in_file;
  Hdf5Handle in_memory;
};
} // namespace

Hdf5Handle::~Hdf5Handle()
{
  H5Idec_ref(id);
}

std::int64_t Hdf5Handle::checked(const std::int64_t status)
{
  if (status < 0 && hdf5_lacked_memory())
    throw std::bad_alloc();
  if (status < 0)
    throw DamagedCheckpoint("HDF5 cannot handle it");
  return status;
}

Hdf5File::Hdf5File(const std::filesystem::path &path, const Communicator *communicator)
    : file(H5Fopen(path.c_str(), H5F_ACC_RDONLY, Hdf5Handle(access_list(communicator)))),
      run(H5Dopen(file, "run", H5P_DEFAULT)), state(H5Dopen(file, "state", H5P_DEFAULT))
{
}

Hdf5File::Hdf5File(const std::filesystem::path &path, const Communicator &communicator,
                   const std::size_t run_size, const std::array<std::uint64_t, 3> &shape)
    : file(create_on_disk(path, communicator)),
      run(create_dataset(file, "run", H5T_NATIVE_CHAR, {run_size})),
      state(create_dataset(file, "state", H5T_NATIVE_DOUBLE, {shape.begin(), shape.end()}))
{
}

Hdf5File::Hdf5File(const std::size_t run_size, const std::array<std::uint64_t, 3> &shape)
    : file(create_in_memory()), run(create_dataset(file, "run", H5T_NATIVE_CHAR, {run_size})),
      state(create_dataset(file, "state", H5T_NATIVE_DOUBLE, {shape.begin(), shape.end()}))
{
}

CheckpointData Hdf5File::read_run() const
{
  std::string json(Hdf5Handle::checked(H5Sget_simple_extent_npoints(Hdf5Handle(H5Dget_space(run)))),
                   0);
  Hdf5Handle::checked(H5Dread(run, H5T_NATIVE_CHAR, H5S_ALL, H5S_ALL, H5P_DEFAULT, json.data()));
  CheckpointData data = run_from_json(json);
  const CheckpointIdentity &saved = data.identity;
  if (saved.dimension < 1 || saved.dimension > max_dim || saved.degree < 1 ||
      saved.degree > max_degree || state_shape() != saved.state_shape())
    throw DamagedCheckpoint("its state has the wrong size");
  return data;
}

void Hdf5File::write_run(const std::string &json)
{
  Hdf5Handle::checked(H5Dwrite(run, H5T_NATIVE_CHAR, H5S_ALL, H5S_ALL, H5P_DEFAULT, json.data()));
}

std::array<std::uint64_t, 3> Hdf5File::state_shape() const
{
  const Hdf5Handle space(H5Dget_space(state));
  std::array<hsize_t, 3> shape{};
  if (H5Sget_simple_extent_ndims(space) == 3)
    Hdf5Handle::checked(H5Sget_simple_extent_dims(space, shape.data(), nullptr));
  return {shape[0], shape[1], shape[2]};
}

std::vector<double> Hdf5File::read_cells(const std::uint64_t first, const std::uint64_t count) const
{
  const auto shape = state_shape();
  std::vector<double> values(count * shape[1] * shape[2]);
  if (values.empty())
    return values;
  const CellSlab slab(state, first, {count, shape[1], shape[2]});
  Hdf5Handle::checked(
      H5Dread(state, H5T_NATIVE_DOUBLE, slab.in_memory, slab.in_file, H5P_DEFAULT, values.data()));
  return values;
}

void Hdf5File::write_cells(const std::uint64_t first, const std::vector<double> &values)
{
  if (values.empty())
    return;
  const auto shape = state_shape();
  const CellSlab slab(state, first, {values.size() / (shape[1] * shape[2]), shape[1], shape[2]});
  Hdf5Handle::checked(
      H5Dwrite(state, H5T_NATIVE_DOUBLE, slab.in_memory, slab.in_file, H5P_DEFAULT, values.data()));
}

std::uint64_t Hdf5File::state_offset() const
{
  return Hdf5Handle::checked(static_cast<std::int64_t>(H5Dget_offset(state)));
}

void Hdf5File::flush()
{
  Hdf5Handle::checked(H5Fflush(file, H5F_SCOPE_GLOBAL));
}

std::string Hdf5File::image()
{
  flush();
  std::string bytes(Hdf5Handle::checked(H5Fget_file_image(file, nullptr, 0)), '\0');
  Hdf5Handle::checked(H5Fget_file_image(file, bytes.data(), bytes.size()));
  return bytes;
}
} // namespace rdmood
