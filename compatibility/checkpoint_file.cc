#include <rdmood/restart/checkpoint_header.h>
#include <rdmood/restart/checkpoints.h>
#include <rdmood/restart/hdf5_file.h>
#include <rdmood/restart/run_json.h>

#include <hdf5.h>

#ifndef H5_HAVE_PARALLEL
#error "rdmood needs an HDF5 that was built with MPI."
#endif

namespace rdmood
{
namespace
{
hid_t create_in_memory()
{
  H5Eset_auto(H5E_DEFAULT, nullptr, nullptr);
  const Hdf5Handle access(H5Pcreate(H5P_FILE_ACCESS));
  Hdf5Handle::checked(H5Pset_fapl_core(access, 1 << 20, false));
  return H5Fcreate("rdmood checkpoint in memory", H5F_ACC_TRUNC, H5P_DEFAULT, access);
}

hid_t create_together(const std::filesystem::path &path, const Communicator &communicator)
{
  H5Eset_auto(H5E_DEFAULT, nullptr, nullptr);
  const Hdf5Handle access(H5Pcreate(H5P_FILE_ACCESS));
  if (communicator.size() > 1)
    Hdf5Handle::checked(H5Pset_fapl_mpio(access, communicator.handle(), MPI_INFO_NULL));
  const Hdf5Handle creation(H5Pcreate(H5P_FILE_CREATE));
  Hdf5Handle::checked(H5Pset_userblock(creation, checkpoint_header_size));
  return H5Fcreate(path.c_str(), H5F_ACC_TRUNC, creation, access);
}
} // namespace

Hdf5File::Hdf5File(const std::filesystem::path &path, const Communicator &communicator,
                   const std::size_t run_size, const std::array<std::uint64_t, 3> &shape)
    : file(create_together(path, communicator))
{
  create(run_size, shape);
}

Hdf5File::Hdf5File(const std::size_t run_size, const std::array<std::uint64_t, 3> &shape)
    : file(create_in_memory())
{
  create(run_size, shape);
}

std::string Hdf5File::image()
{
  flush();
  std::string bytes(Hdf5Handle::checked(H5Fget_file_image(file, nullptr, 0)), '\0');
  Hdf5Handle::checked(H5Fget_file_image(file, bytes.data(), bytes.size()));
  return bytes;
}

bool has_straight_checkpoint(const std::filesystem::path &folder, const Communicator &communicator)
{
  try
  {
    const FoundCheckpoint found = find_checkpoint(folder, communicator);
    return found.reader && !found.reader->run.identity.follows_curves;
  }
  catch (const std::runtime_error &)
  {
    // Loading it will say what is wrong.
    return false;
  }
}

std::string encode_checkpoint(CheckpointData data)
{
  const std::string run = run_to_json(data);
  Hdf5File file(run.size(), data.identity.state_shape());
  file.write_run(run);
  file.write_cells(0, data.state);
  data.state = std::vector<double>();

  const std::string image = file.image();
  Checksum body;
  body.add(image);
  return checkpoint_header(body) + image;
}

CheckpointData read_checkpoint_file(const std::filesystem::path &path)
{
  verify_checkpoint(path);
  const Hdf5File file(path);
  CheckpointData data = file.read_run();
  data.state = file.read_cells(0, data.identity.cells);
  return data;
}
} // namespace rdmood
