#include <rdmood/app/detail/checks/check.h>
#include <rdmood/base/instantiate.h>

#include <iomanip>

namespace rdmood
{
template <int dim>
void check_inlets(const CheckedRun<dim> &run, Warnings &warnings)
{
  // Of the given mass flow.
  constexpr double harmless_miss = 0.05;
  constexpr double least_mach = 1e-6;

  // Mass flows into the mesh: as given and as passed, the same where the given one is supersonic,
  // and as if it came head-on.
  enum Sum
  {
    given,
    passed,
    given_fast,
    passed_fast,
    given_size,
    sonic,
    n_sums
  };
  const auto sums = run.template by_patch<n_sums>(
      [&](const auto &face)
      {
        double wanted = 0;
        double head_on = 0;
        bool is_fast = true;
        const auto add =
            [&](const Primitives<dim> &state, const double measure, const Vector<dim> &normal)
        {
          const double speed = -dot(vector_part(state), normal);
          wanted += measure * state[0] * speed;
          head_on += measure * state[0] * norm(vector_part(state));
          is_fast = is_fast && speed > run.view.gas.sound_speed(state);
        };
        for (const auto &[state, share] : face.mixture)
          add(state, share * face.true_measure, face.normal);
        for (int i = 0;
             face.mixture.empty() && i < n_control_points(dim - 1, run.view.space.lattice.degree);
             ++i)
          add(face.given[i], face.weights[i], face.normals[i]);
        const double flow = -run.mass_flow(face);
        const Primitives<dim> w = run.gas_at(face);
        return Vector<n_sums>{{wanted, flow, is_fast ? wanted : 0, is_fast ? flow : 0, head_on,
                               w[0] * run.view.gas.sound_speed(w) * face.true_measure}};
      });
  // Between two reservoirs, one must take the gas.
  Vector<n_sums> of_reservoirs{};
  for (std::size_t patch = 0; patch < sums.size(); ++patch)
    if (run.problem.conditions[patch].type == BoundaryType::reservoir)
      of_reservoirs += sums[patch];
  const auto is_filled = [&](const Vector<n_sums> &sum)
  { return sum[passed] < -least_mach * sum[sonic]; };

  for (std::size_t patch = 0; patch < sums.size(); ++patch)
  {
    const Vector<n_sums> &sum = sums[patch];
    const BoundaryType type = run.problem.conditions[patch].type;
    if (type == BoundaryType::reservoir && run.view.is_steady() && is_filled(sum) &&
        is_filled(of_reservoirs))
      warnings.push_back(
          text("the gas flows back into the reservoir ", run.name(patch),
               ". If it is meant to feed the flow, raise its Pressure or lower the outlet's."));
    if (type != BoundaryType::inflow)
      continue;
    // Gas that has come in faster than sound is slowed only by a shock.
    const double lost = sum[given_fast] - sum[passed_fast];
    // A far field that the stream grazes, or that surrounds a body, is none.
    const bool is_inlet = sum[given] > 0.5 * sum[given_size];
    if (lost > harmless_miss * sum[given_fast])
      warnings.push_back(
          text(std::setprecision(2), "a shock has reached the supersonic inflow ", run.name(patch),
               ", which passes ", 100 * lost / sum[given_fast],
               "% less than its state's mass flow. Move that boundary upstream. In a duct, the "
               "flow has choked: lower the back pressure, or widen the throat."));
    else if (run.view.is_steady() && is_inlet &&
             std::abs(sum[passed] - sum[given]) > harmless_miss * sum[given])
      warnings.push_back(
          text(std::setprecision(3), "the inflow ", run.name(patch), " passes a mass flow of ",
               sum[passed], ", but its state has ", sum[given],
               ". Below the speed of sound the outlet decides too. Match their pressures, move the "
               "boundary away from the body, or set its Type to reservoir."));
  }
}

RDMOOD_INSTANTIATE_FUNCTION(check_inlets);
} // namespace rdmood
