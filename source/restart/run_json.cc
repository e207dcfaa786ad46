#include <rdmood/restart/run_json.h>

#include <nlohmann/json.hpp>

namespace rdmood
{
NLOHMANN_JSON_SERIALIZE_ENUM(Symmetry, {{Symmetry::plane, "plane"},
                                        {Symmetry::axial, "axial"},
                                        {Symmetry::spherical, "spherical"}})

void to_json(nlohmann::json &json, const CheckpointIdentity &identity)
{
  json = {{"dimension", identity.dimension},
          {"degree", identity.degree},
          {"gamma", identity.gamma},
          {"cells", identity.cells},
          {"mesh_fingerprint", identity.mesh_fingerprint},
          {"mesh_sums", identity.mesh_sums},
          {"follows_curves", identity.follows_curves},
          {"stiffening_pressure", identity.stiffening_pressure},
          {"symmetry", identity.symmetry}};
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
  identity.stiffening_pressure = json.value("stiffening_pressure", 0.);
  identity.symmetry = json.value("symmetry", Symmetry::plane);
}

NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Clock, time, longest_step, step_share)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(SteadyProgress, degree, cfl, stage_iterations, stage_residual,
                                   residual)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Snapshot, time, file)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(PerLevel<double>, values)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(RunRecord, steps, rejected_steps, stages, cascade_passes,
                                   loop_seconds, min_density, min_pressure, initial_totals,
                                   level_cells, snapshots, log_bytes)

std::string run_to_json(const CheckpointData &data)
{
  nlohmann::json json{{"identity", data.identity}, {"clock", data.clock}, {"record", data.record}};
  if (data.clock.steady.degree > 0)
    json["steady"] = data.clock.steady;
  if (!data.record.notes.empty())
    json["notes"] = data.record.notes;
  return json.dump();
}

CheckpointData run_from_json(const std::string &json)
{
  CheckpointData data;
  try
  {
    const auto run = nlohmann::json::parse(json);
    run.at("identity").get_to(data.identity);
    run.at("clock").get_to(data.clock);
    run.at("record").get_to(data.record);
    data.clock.steady = run.value("steady", SteadyProgress());
    data.record.notes = run.value("notes", data.record.notes);
  }
  catch (const nlohmann::json::exception &)
  {
    throw DamagedCheckpoint("its record of the run is incomplete");
  }
  return data;
}
} // namespace rdmood
