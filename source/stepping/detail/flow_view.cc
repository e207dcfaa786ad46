#include <rdmood/base/simd.h>
#include <rdmood/stepping/detail/flow_view.h>

namespace rdmood
{
template <int dim>
Extremes survey(const Space<dim> &space, const Gas<dim> &gas, const TermList<dim> &terms,
                const FieldOf<dim> &state, bool *has_problem)
{
  // All as minima, for one reduction.
  Vector<8, Pack> lowest;
  lowest.entries.fill(std::numeric_limits<double>::infinity());
  for (Index first = 0; first < space.n_active; first += lanes)
  {
    const auto w = gas.primitives(to_packs<dim + 2>(
        [&](const int lane) { return &state[std::min(first + lane, space.n_active - 1)]; }));
    lowest[0] = smaller(w[0], lowest[0]);
    lowest[1] = smaller(w[dim + 1], lowest[1]);
    lowest[2] =
        smaller(-gas.wave_speed(w) / Pack(&space.spacing[first], stdx::element_aligned), lowest[2]);
    lowest[3] = smaller(-w[0], lowest[3]);
    lowest[4] = smaller(-w[dim + 1], lowest[4]);
    const Pack speed = norm(vector_part(w));
    lowest[5] = smaller(speed, lowest[5]);
    lowest[6] = smaller(-speed, lowest[6]);
    lowest[7] = smaller(-gas.wave_speed(w), lowest[7]);
  }
  std::array<double, 9> minima{hmin(lowest[0]),
                               hmin(lowest[1]),
                               std::min(hmin(lowest[2]), -terms.fastest_rate(state)),
                               terms.problem().empty() ? 1. : 0.,
                               hmin(lowest[3]),
                               hmin(lowest[4]),
                               hmin(lowest[5]),
                               hmin(lowest[6]),
                               hmin(lowest[7])};
  space.communicator.reduce(minima.data(), minima.size(), MPI_MIN);
  if (has_problem != nullptr)
    *has_problem = minima[3] == 0;
  const double amplitude = std::max(
      {1 + minima[0] / minima[4], 1 + minima[1] / minima[5], (minima[7] + minima[6]) / minima[8]});
  return {minima[0], minima[1] + gas.least_pressure(), -minima[2], amplitude};
}

RDMOOD_INSTANTIATE_FUNCTION(survey);
} // namespace rdmood
