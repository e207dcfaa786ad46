#include <rdmood/base/errors.h>
#include <rdmood/physics/numerical_flux.h>
#include <rdmood/physics/reference_flow.h>

#include <algorithm>

namespace rdmood
{
namespace
{
/// The monotonised central slope.
double limited(const double left, const double right)
{
  const double size =
      std::min({2 * std::abs(left), 2 * std::abs(right), std::abs(left + right) / 2});
  return left * right > 0 ? std::copysign(size, left) : 0;
}

Primitives<1> beyond(const Primitives<1> &w, const bool is_wall)
{
  return {{w[0], is_wall ? -w[1] : w[1], w[2]}};
}

bool is_positive(const Primitives<1> &w)
{
  return w[0] > 0 && w[2] > 0;
}
} // namespace

ReferenceFlow::ReferenceFlow(const EquationOfState &material, const Domain &domain,
                             const std::function<Primitives<1>(double)> &initial,
                             const double final_time)
    : gas(material), domain(domain), width((domain.upper - domain.lower) / domain.n_cells),
      cells(domain.n_cells), traces(domain.n_cells)
{
  constexpr int samples = 8;
  for (int i = 0; i < domain.n_cells; ++i)
  {
    State<1> mean{};
    for (int s = 0; s < samples; ++s)
      mean += (1. / samples) * gas.state(initial(face(i) + (s + 0.5) / samples * width));
    cells[i] = gas.primitives(mean);
  }

  for (double time = 0; time < final_time;)
  {
    double fastest = 0;
    for (const Primitives<1> &w : cells)
    {
      if (!is_positive(w))
        throw RunFailure(text("The reference solution loses positivity at t = ", time, "."));
      fastest = std::max(fastest, gas.wave_speed(w));
    }
    const double next =
        std::min(final_time, time + (domain.is_radial ? (domain.is_spherical ? 0.3 : 0.4) : 0.8) *
                                        width / fastest);
    advance(next - time);
    time = next;
  }
}

/// MUSCL-Hancock.
void ReferenceFlow::advance(const double dt)
{
  const int n = domain.n_cells;
  // Of the coordinate, in a face's area.
  const int power = domain.is_radial ? (domain.is_spherical ? 2 : 1) : 0;
  for (int i = 0; i < n; ++i)
  {
    const Primitives<1> &w = cells[i];
    const Primitives<1> left = w - (i > 0 ? cells[i - 1] : beyond(w, domain.has_wall[0]));
    const Primitives<1> right = (i + 1 < n ? cells[i + 1] : beyond(w, domain.has_wall[1])) - w;
    const Primitives<1> slope{
        {limited(left[0], right[0]), limited(left[1], right[1]), limited(left[2], right[2])}};
    const double expansion =
        slope[1] + (domain.is_radial ? power * w[1] * width / (face(i) + width / 2) : 0);
    const double stiffness = w[0] * std::pow(gas.sound_speed(w), 2);
    const Primitives<1> push{{w[0] * expansion, slope[2] / w[0], stiffness * expansion}};
    const Primitives<1> centre = w - (0.5 * dt / width) * (w[1] * slope + push);
    traces[i] = {centre - 0.5 * slope, centre + 0.5 * slope};
    if (!is_positive(traces[i][0]) || !is_positive(traces[i][1]))
      traces[i] = {w, w};
  }

  const auto area = [&](const int i)
  { return power == 0 ? 1. : face(i) * (power == 2 ? face(i) : 1.); };
  const auto flux = [&](const int i)
  {
    const auto left = i > 0 ? traces[i - 1][1] : beyond(traces[0][0], domain.has_wall[0]);
    const auto right = i < n ? traces[i][0] : beyond(traces[n - 1][1], domain.has_wall[1]);
    return upwind_flux(gas, gas.state(left), gas.state(right), Vector<1>{{1.}}, true);
  };
  State<1> inflow = area(0) * flux(0);
  for (int i = 0; i < n; ++i)
  {
    const State<1> outflow = area(i + 1) * flux(i + 1);
    State<1> gain = inflow - outflow;
    gain[1] += (area(i + 1) - area(i)) * 0.5 * (traces[i][0][2] + traces[i][1][2]);
    const double volume =
        (0.5 * (area(i) + area(i + 1)) - (power == 2 ? width * width / 6 : 0)) * width;
    cells[i] = gas.primitives(gas.state(cells[i]) + (dt / volume) * gain);
    inflow = outflow;
  }
}

Primitives<1> ReferenceFlow::at(const double x) const
{
  const double place = std::clamp((x - domain.lower) / width - 0.5, 0., domain.n_cells - 1.);
  const int i = std::min(static_cast<int>(place), domain.n_cells - 2);
  return cells[i] + (place - i) * (cells[i + 1] - cells[i]);
}
} // namespace rdmood
