#include <rdmood/output/schedule.h>
#include <rdmood/restart/run_json.h>

#include <nlohmann/json.hpp>

#include <iomanip>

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
          {"symmetry", identity.symmetry},
          {"shape_rules", identity.shape_rules}};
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
  identity.shape_rules = json.value("shape_rules", ShapeRules::first);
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
/// A longer list would soon outweigh the state in every checkpoint.
bool list_is_short(const CheckpointData &data)
{
  constexpr std::uint64_t always_listed = 32;
  constexpr std::uint64_t numbers_for_each = 100;
  const auto shape = data.identity.state_shape();
  return data.record.snapshots.size() <=
         std::max(always_listed, shape[0] * shape[1] * shape[2] / numbers_for_each);
}

/// The snapshot that follows the first `count` of a series, if nothing changes.
Snapshot following(const std::vector<Snapshot> &series, const std::size_t count,
                   const double interval)
{
  const Snapshot &last = series.at(count - 1);
  return {Schedule(interval, INFINITY).after(last.time),
          text("solution-", std::setfill('0'), std::setw(4), count,
               std::filesystem::path(last.file).extension().string())};
}

nlohmann::json as_stretches(const std::vector<Snapshot> &series, const double interval)
{
  std::vector<std::pair<Snapshot, std::size_t>> stretches;
  for (std::size_t i = 0; i < series.size(); ++i)
    if (const Snapshot usual = i == 0 ? Snapshot{NAN, ""} : following(series, i, interval);
        usual.time == series[i].time && usual.file == series[i].file)
      ++stretches.back().second;
    else
      stretches.emplace_back(series[i], 0);
  return {{"interval", interval}, {"stretches", stretches}};
}

std::vector<Snapshot> from_stretches(const nlohmann::json &json)
{
  constexpr std::size_t most_followers = 10000000;
  std::vector<Snapshot> series;
  for (const auto &[first, n_followers] :
       json.at("stretches").get<std::vector<std::pair<Snapshot, std::size_t>>>())
  {
    if (n_followers > most_followers)
      throw DamagedCheckpoint("it lists too many snapshots");
    series.push_back(first);
    for (std::size_t i = 0; i < n_followers; ++i)
      series.push_back(following(series, series.size(), json.at("interval")));
  }
  return series;
}

/// JSON has only null for a number that is not finite.
bool null_as_nan(int /*depth*/, const nlohmann::json::parse_event_t event, nlohmann::json &value)
{
  if (event == nlohmann::json::parse_event_t::value && value.is_null())
    value = NAN;
  return true;
}
} // namespace

std::string run_to_json(const CheckpointData &data)
{
  nlohmann::json json{{"identity", data.identity}, {"clock", data.clock}, {"record", data.record}};
  if (data.clock.steady.degree > 0)
    json["steady"] = data.clock.steady;
  if (!data.record.notes.empty())
    json["notes"] = data.record.notes;
  if (!data.record.initial_state.empty())
    json["initial_state"] = data.record.initial_state;
  if (data.record.adaptation_seconds > 0)
    json["adaptation_seconds"] = data.record.adaptation_seconds;
  if (!list_is_short(data))
    json["record"]["snapshots"] =
        as_stretches(data.record.snapshots, data.record.snapshot_interval);
  return json.dump(-1, ' ', false, nlohmann::json::error_handler_t::replace);
}

CheckpointData run_from_json(const std::string &json)
{
  CheckpointData data;
  try
  {
    auto run = nlohmann::json::parse(json, null_as_nan);
    if (auto &series = run.at("record").at("snapshots"); series.is_object())
      series = from_stretches(series);
    run.at("identity").get_to(data.identity);
    run.at("clock").get_to(data.clock);
    run.at("record").get_to(data.record);
    data.clock.steady = run.value("steady", SteadyProgress());
    data.record.adaptation_seconds = run.value("adaptation_seconds", 0.);
    data.record.notes = run.value("notes", data.record.notes);
    data.record.initial_state = run.value("initial_state", data.record.initial_state);
  }
  catch (const nlohmann::json::exception &)
  {
    throw DamagedCheckpoint("its record of the run is incomplete");
  }
  return data;
}
} // namespace rdmood
