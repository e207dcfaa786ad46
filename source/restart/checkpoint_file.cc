#include <rdmood/restart/checkpoint_header.h>
#include <rdmood/restart/hdf5_file.h>
#include <rdmood/restart/run_json.h>

namespace rdmood
{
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
