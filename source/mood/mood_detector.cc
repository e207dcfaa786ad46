#include <rdmood/base/instantiate.h>
#include <rdmood/mood/admissibility.h>
#include <rdmood/mood/classical_test.h>
#include <rdmood/mood/linearised_test.h>
#include <rdmood/mood/mood_detector.h>

namespace rdmood
{
template <int dim, int degree>
MoodDetector<dim, degree>::MoodDetector(const Space<dim> &space, const BoundaryFaces<dim> &boundary,
                                        const DetectorSettings &settings,
                                        const ResidualSettings &schemes)
    : space(space), settings(settings), schemes(schemes),
      maximum_principle(space, boundary, settings), gradients(space)
{
}

template <int dim, int degree>
void MoodDetector<dim, degree>::prepare(const Candidate &candidate)
{
  maximum_principle.set_bounds(candidate.old_primitives());
}

template <int dim, int degree>
bool MoodDetector<dim, degree>::is_smooth(const Index cell, const Slots slots)
{
  // The tests look at the conserved variable in the same slot: unlike the velocity and the
  // pressure, it is a polynomial.
  switch (settings.smoothness)
  {
  case SmoothnessTest::linearised:
    return LinearisedTest<dim, degree>::is_smooth(gradients, settings, cell, slots);
  case SmoothnessTest::classical:
    return ClassicalTest<dim, degree>::is_smooth(gradients, cell, slots);
  case SmoothnessTest::none:
    break;
  }
  return false;
}

template <int dim, int degree>
bool MoodDetector<dim, degree>::is_pardoned(const Index cell, const Slots slots,
                                            const bool is_near_shock)
{
  // The energy's curvature can vanish at a smooth extremum of the pressure, and the tests fail
  // there. A wiggle in the pressure shows in the density too, so that gets a second say.
  return is_smooth(cell, slots) || ((slots & pressure_slot<dim>) != 0 && !is_near_shock &&
                                    is_smooth(cell, (slots & ~pressure_slot<dim>) | density_slot));
}

template <int dim, int degree>
void MoodDetector<dim, degree>::check(const Candidate &candidate, const CellLevels<dim> &levels,
                                      const std::vector<Index> &cells,
                                      const bool are_beside_demoted, std::vector<Trouble> &troubled)
{
  const bool is_strict = are_beside_demoted && !settings.pardon_beside_demoted;
  gradients.set_state(candidate.state());
  const Record *primitives = candidate.primitives().data();
  for (const Index cell : cells)
  {
    const Range range = range_of<n_control_points(dim, degree)>(primitives, space.points(cell));
    if (const Reason reason = inadmissibility<dim>(range.low); reason != Reason::none)
    {
      troubled.push_back({cell, reason});
      continue;
    }

    const auto [slots, is_near_shock, is_dip_at_shock] =
        maximum_principle.violations(cell, range, is_strict);
    if (slots == 0 && !is_dip_at_shock)
      continue;
    const Level level = levels[cell];
    if (level != levels.bottom() && !schemes.is_convex(level) &&
        (is_dip_at_shock || is_strict || !is_pardoned(cell, slots, is_near_shock)))
      troubled.push_back({cell, Reason::oscillation});
  }
}

RDMOOD_INSTANTIATE(MoodDetector);
} // namespace rdmood
