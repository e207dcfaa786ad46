#include <rdmood/app/detail/checks/check.h>
#include <rdmood/base/instantiate.h>
#include <rdmood/space/detail/rough_cells.h>

#include <iomanip>
#include <utility>

namespace rdmood
{
namespace
{
constexpr int steps_between_looks = 8;

/// The incoming wave has drifted if it has changed by this share of the strongest outgoing one, or
/// of the speed of sound.
constexpr double drift_of_wave = 0.1;
constexpr double drift_of_sound = 0.05;
constexpr double drift_at_rest = 0.015;
/// Less is nothing, even in a liquid.
constexpr double least_drift = 1e-6;

/// Of the initial mass. So much gas changes the pressure by about the same share.
constexpr double harmless_mass = 0.005;

/// Of the time that sound takes across the mesh. A wave that passes may halt the gas for less.
constexpr double harmless_rest = 0.25;

/// Gas is at rest if its speed is below this share of the drift.
constexpr double resting_speed = 0.2;

/// What is noted for each plain outflow.
enum DriftNote
{
  ambient_density,
  ambient_pressure,
  /// The range that the incoming wave had along the boundary, since waves may slide along it.
  least_incoming,
  most_incoming,
  strongest_outgoing,
  /// That has entered, and how long the gas has been at rest, in the mean over the boundary.
  drifted_mass,
  drifted_rest,
  last_look,
  n_drift_notes
};

std::string drift_key(const std::string &boundary)
{
  return "drift at " + boundary;
}

/// The speed that a wave from inside gives the ambient gas, to bring it to the face's pressure,
/// and the rest of the face's speed, which must have come from outside.
template <int dim>
std::pair<double, double> waves_at(const CheckedRun<dim> &run,
                                   const typename CheckedRun<dim>::Face &face,
                                   const std::vector<double> &note)
{
  const Primitives<dim> w = run.gas_at(face);
  const double outgoing =
      run.view.gas.wave(note[ambient_density], note[ambient_pressure], w[dim + 1]).slowing;
  return {outgoing, dot(vector_part(w), face.normal) - outgoing};
}
} // namespace

template <int dim>
void watch_drift(const CheckedRun<dim> &run)
{
  if (run.view.is_steady() || run.record.steps % steps_between_looks != 0)
    return;
  std::vector<std::vector<double> *> notes(run.problem.conditions.size(), nullptr);
  bool is_first = false;
  for (std::size_t patch = 0; patch < notes.size(); ++patch)
    if (run.is_plain_outflow(patch))
    {
      notes[patch] = &run.record.notes[drift_key(run.name(patch))];
      is_first = is_first || notes[patch]->size() != n_drift_notes;
    }
  if (std::count(notes.begin(), notes.end(), nullptr) == static_cast<std::ptrdiff_t>(notes.size()))
    return;
  const double time = run.view.clock.time;

  if (is_first)
  {
    const auto sums = run.template by_patch<3>(
        [&](const auto &face)
        {
          const Primitives<dim> w = run.gas_at(face);
          return face.measure * Vector<3>{{1, w[0], w[dim + 1]}};
        });
    for (std::size_t patch = 0; patch < notes.size(); ++patch)
      if (notes[patch] != nullptr)
        *notes[patch] = {
            sums[patch][1] / sums[patch][0], sums[patch][2] / sums[patch][0], 0, 0, 0, 0, 0, time};
  }
  const auto largest = run.template by_patch<3>(
      [&](const auto &face)
      {
        if (notes[face.patch] == nullptr)
          return Vector<3>{};
        const auto [outgoing, incoming] = waves_at(run, face, *notes[face.patch]);
        return Vector<3>{{std::abs(outgoing), -incoming, incoming}};
      },
      true);
  for (std::size_t patch = 0; patch < notes.size(); ++patch)
    if (std::vector<double> *note = notes[patch])
    {
      (*note)[strongest_outgoing] = std::max((*note)[strongest_outgoing], largest[patch][0]);
      if (is_first)
        std::tie((*note)[least_incoming], (*note)[most_incoming]) =
            std::pair{-largest[patch][1], largest[patch][2]};
    }

  const auto drifted = run.template by_patch<3>(
      [&](const auto &face)
      {
        const std::vector<double> *note = notes[face.patch];
        if (note == nullptr)
          return Vector<3>{};
        const double incoming = waves_at(run, face, *note).second;
        const double drift =
            std::max((*note)[least_incoming] - incoming, incoming - (*note)[most_incoming]);
        const double sound =
            run.view.gas.sound((*note)[ambient_density], (*note)[ambient_pressure]);
        const auto exceeds = [&](const double share_of_sound)
        {
          return drift > std::clamp(drift_of_wave * (*note)[strongest_outgoing],
                                    least_drift * sound, share_of_sound * sound);
        };
        const bool rests =
            exceeds(drift_at_rest) && norm(vector_part(run.gas_at(face))) < resting_speed * drift;
        return Vector<3>{{exceeds(drift_of_sound) ? std::max(0., -run.mass_flow(face)) : 0,
                          rests ? face.measure : 0, face.measure}};
      });
  for (std::size_t patch = 0; patch < notes.size(); ++patch)
    if (std::vector<double> *note = notes[patch])
    {
      const double span = time - std::exchange((*note)[last_look], time);
      (*note)[drifted_mass] += span * drifted[patch][0];
      (*note)[drifted_rest] += span * drifted[patch][1] / drifted[patch][2];
    }
}

template <int dim>
void check_drift(const CheckedRun<dim> &run, Warnings &warnings)
{
  const auto axes = box_of(run.view.space.mesh).axes;
  const double extent = std::max({axes[0].width(), axes[1].width(), axes[2].width()});
  for (std::size_t patch = 0; patch < run.problem.conditions.size(); ++patch)
  {
    const auto found = run.record.notes.find(drift_key(run.name(patch)));
    if (!run.is_plain_outflow(patch) || found == run.record.notes.end() ||
        found->second.size() != n_drift_notes)
      continue;
    const std::vector<double> &note = found->second;
    // In a liquid, far less mass makes the same change of the true pressure.
    const double softness =
        std::clamp(1 + run.view.gas.least_pressure() / note[ambient_pressure], 1e-4, 1.);
    const double share = note[drifted_mass] / run.record.initial_totals.at(0);
    const double crossing =
        extent / run.view.gas.sound(note[ambient_density], note[ambient_pressure]);
    const char *cure = " Nothing holds the pressure there, so the flow may be far off. For open "
                       "air, set its Type to inflow.";
    if (share > harmless_mass * softness)
      warnings.push_back(text(std::setprecision(2), "gas has entered through the outflow ",
                              run.name(patch),
                              " in a state that has drifted from the initial one: ", 100 * share,
                              "% of the initial mass.", cure));
    else if (note[drifted_rest] > harmless_rest * crossing)
      warnings.push_back(text("the gas at the outflow ", run.name(patch),
                              " has come to rest at another pressure than the initial one.", cure));
  }
}

RDMOOD_INSTANTIATE_FUNCTION(watch_drift);
RDMOOD_INSTANTIATE_FUNCTION(check_drift);
} // namespace rdmood
