#include <rdmood/base/errors.h>
#include <rdmood/base/files.h>
#include <rdmood/restart/checkpoint_file.h>

#include <boost/algorithm/string/predicate.hpp>
#include <boost/crc.hpp>
#include <hdf5.h>
#include <nlohmann/json.hpp>

#include <cerrno>
#include <iomanip>

namespace rdmood
{
void to_json(nlohmann::json &json, const CheckpointIdentity &identity)
{
  json = {{"dimension", identity.dimension},
          {"degree", identity.degree},
          {"gamma", identity.gamma},
          {"cells", identity.cells},
          {"mesh_fingerprint", identity.mesh_fingerprint},
          {"mesh_sums", identity.mesh_sums},
          {"follows_curves", identity.follows_curves}};
}

void from_json(const nlohmann::json &json, CheckpointIdentity &identity)
{
  json.at("dimension").get_to(identity.dimension);
  json.at("degree").get_to(identity.degree);
  json.at("gamma").get_to(identity.gamma);
  json.at("cells").get_to(identity.cells);
  json.at("mesh_fingerprint").get_to(identity.mesh_fingerprint);
  // Optional: a file without them is still version 1.
  identity.mesh_sums = json.value("mesh_sums", std::vector<double>());
  identity.follows_curves = json.value("follows_curves", false);
}

NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Clock, time, longest_step, step_share)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(SteadyProgress, degree, cfl, stage_iterations, stage_residual,
                                   residual)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Snapshot, time, file)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(PerLevel<double>, values)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(RunRecord, steps, rejected_steps, stages, cascade_passes,
                                   loop_seconds, min_density, min_pressure, initial_totals,
                                   level_cells, snapshots, log_bytes)

namespace
{
constexpr int format_version = 1;
/// HDF5 leaves the start of a file to its user. Our header there guards the rest, so that the
/// library never parses damaged bytes.
constexpr std::size_t header_size = 512;
constexpr const char *magic = "rdmood checkpoint";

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

/// Closes an HDF5 object.
class Handle
{
public:
  explicit Handle(const hid_t id) : id(checked(id)) {}
  Handle(const Handle &) = delete;
  Handle &operator=(const Handle &) = delete;
  ~Handle() { H5Idec_ref(id); }
  // NOLINTNEXTLINE(google-explicit-constructor)
  operator hid_t() const { return id; }

  template <typename Status>
  static Status checked(const Status status)
  {
    if (status < 0 && hdf5_lacked_memory())
      throw std::bad_alloc();
    if (status < 0)
      throw DamagedCheckpoint("HDF5 cannot handle it");
    return status;
  }

private:
  hid_t id;
};

std::uint32_t checksum(const std::string &bytes)
{
  boost::crc_32_type crc;
  crc.process_bytes(bytes.data() + header_size, bytes.size() - header_size);
  return crc.checksum();
}

/// Files are built and parsed in memory: HDF5 does not recover from a full disk.
void keep_in_memory(const Handle &access)
{
  H5Eset_auto(H5E_DEFAULT, nullptr, nullptr);
  Handle::checked(H5Pset_fapl_core(access, 1 << 20, false));
}

void write_dataset(const Handle &file, const char *name, const hid_t type,
                   const std::vector<hsize_t> &shape, const void *values)
{
  const Handle space(H5Screate_simple(static_cast<int>(shape.size()), shape.data(), nullptr));
  const Handle dataset(H5Dcreate(file, name, type, space, H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT));
  Handle::checked(H5Dwrite(dataset, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, values));
}

template <typename Container>
Container read_dataset(const Handle &file, const char *name, const hid_t type)
{
  const Handle dataset(H5Dopen(file, name, H5P_DEFAULT));
  Container values(Handle::checked(H5Sget_simple_extent_npoints(Handle(H5Dget_space(dataset)))), 0);
  Handle::checked(H5Dread(dataset, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, values.data()));
  return values;
}

std::string header_of(const std::string &bytes)
{
  std::string header = text(magic, "\nversion ", format_version, "\nbytes ", bytes.size(),
                            "\ncrc32 ", checksum(bytes), "\n");
  header.resize(header_size, '\0');
  return header;
}

void check_header(const std::string &bytes, const std::filesystem::path &path)
{
  if (bytes.size() < header_size)
    throw DamagedCheckpoint("it is cut short");
  if (!boost::starts_with(bytes, magic))
    throw DamagedCheckpoint("it is not a checkpoint");

  std::istringstream header(bytes.substr(std::strlen(magic), header_size));
  std::string word;
  int version = 0;
  std::size_t size = 0;
  header >> word >> version >> word >> size;
  if (version > format_version)
    throw InputError(text(path.string(), " has format version ", version,
                          ", but this rdmood reads up to version ", format_version, "."));
  if (bytes.size() < size)
    throw DamagedCheckpoint("it is cut short");
  if (bytes.compare(0, header_size, header_of(bytes)) != 0)
    throw DamagedCheckpoint("its checksum is wrong");
}
} // namespace

std::string encode_checkpoint(CheckpointData data)
{
  const Handle access(H5Pcreate(H5P_FILE_ACCESS));
  keep_in_memory(access);
  const Handle file(H5Fcreate("rdmood checkpoint in memory", H5F_ACC_TRUNC, H5P_DEFAULT, access));

  const CheckpointIdentity &identity = data.identity;
  nlohmann::json json{{"identity", identity}, {"clock", data.clock}, {"record", data.record}};
  if (data.clock.steady.degree > 0)
    json["steady"] = data.clock.steady;
  const std::string run = json.dump();
  write_dataset(file, "run", H5T_NATIVE_CHAR, {run.size()}, run.data());
  write_dataset(file, "state", H5T_NATIVE_DOUBLE,
                {identity.cells, hsize_t(n_control_points(identity.dimension, identity.degree)),
                 hsize_t(identity.dimension + 2)},
                data.state.data());
  data.state = std::vector<double>();
  Handle::checked(H5Fflush(file, H5F_SCOPE_GLOBAL));

  const std::size_t size = Handle::checked(H5Fget_file_image(file, nullptr, 0));
  std::string bytes(header_size + size, '\0');
  Handle::checked(H5Fget_file_image(file, &bytes[header_size], size));
  bytes.replace(0, header_size, header_of(bytes));
  return bytes;
}

CheckpointData read_checkpoint_file(const std::filesystem::path &path)
{
  std::string bytes = read_file(path, "checkpoint");
  check_header(bytes, path);

  const Handle access(H5Pcreate(H5P_FILE_ACCESS));
  keep_in_memory(access);
  Handle::checked(H5Pset_file_image(access, &bytes[header_size], bytes.size() - header_size));
  bytes = std::string();
  const Handle file(H5Fopen("rdmood checkpoint in memory", H5F_ACC_RDONLY, access));

  CheckpointData data;
  try
  {
    const auto run = nlohmann::json::parse(read_dataset<std::string>(file, "run", H5T_NATIVE_CHAR));
    run.at("identity").get_to(data.identity);
    run.at("clock").get_to(data.clock);
    run.at("record").get_to(data.record);
    data.clock.steady = run.value("steady", SteadyProgress());
  }
  catch (const nlohmann::json::exception &)
  {
    throw DamagedCheckpoint("its record of the run is incomplete");
  }
  data.state = read_dataset<std::vector<double>>(file, "state", H5T_NATIVE_DOUBLE);
  return data;
}
} // namespace rdmood
