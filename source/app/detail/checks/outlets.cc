#include <rdmood/app/detail/checks/check.h>
#include <rdmood/base/instantiate.h>

#include <iomanip>
#include <numeric>

namespace rdmood
{
template <int dim>
void check_outlets(const CheckedRun<dim> &run, Warnings &warnings)
{
  if (!run.view.is_steady())
    return;
  // Of all the gas that crosses the boundaries.
  constexpr double harmless_backflow = 0.01;
  // Below this Mach number the gas is at rest, but for the scheme's error.
  constexpr double least_mach = 1e-6;

  enum Sum
  {
    crossing,
    entering,
    subsonic_excess,
    sonic,
    n_sums
  };
  const auto sums = run.template by_patch<n_sums>(
      [&](const auto &face)
      {
        const Primitives<dim> w = run.gas_at(face);
        const double flow = run.mass_flow(face);
        const double sound = run.view.gas.sound_speed(w);
        return Vector<n_sums>{{std::abs(flow), std::max(0., -flow),
                               norm(vector_part(w)) < sound ? face.measure : -face.measure,
                               w[0] * sound * face.true_measure}};
      });
  const Vector<n_sums> all = std::accumulate(sums.begin(), sums.end(), Vector<n_sums>{});
  const double harmless = std::max(harmless_backflow * all[crossing] / 2, least_mach * all[sonic]);
  for (std::size_t patch = 0; patch < sums.size(); ++patch)
    if (run.is_plain_outflow(patch) && sums[patch][subsonic_excess] > 0)
      warnings.push_back(
          text("the gas crosses the outflow ", run.name(patch),
               " below the speed of sound, and it has no Pressure, so this is one of many steady "
               "states. Set that pressure, or start from the supersonic flow."));
    else if (run.problem.conditions[patch].type == BoundaryType::outflow &&
             sums[patch][entering] > harmless)
      warnings.push_back(text(std::setprecision(2), 200 * sums[patch][entering] / all[crossing],
                              "% of the flow enters through the outflow ", run.name(patch),
                              ", in a state that the case does not give. Move that boundary "
                              "downstream, or set its Type to inflow or reservoir."));
}

RDMOOD_INSTANTIATE_FUNCTION(check_outlets);
} // namespace rdmood
