#pragma once

#include <rdmood/mood/cell_gradients.h>
#include <rdmood/mood/detail/dips.h>
#include <rdmood/mood/detail/reflections.h>
#include <rdmood/mood/detector.h>
#include <rdmood/mood/maximum_principle.h>

namespace rdmood
{
/// Bad = not finite, or not positive, or beyond the bounds and not a smooth extremum.
template <int dim, int degree>
class MoodDetector : public Detector<dim>
{
public:
  /// Convex levels keep bounds of their own, and are checked for admissibility only.
  MoodDetector(const Space<dim> &space, const BoundaryFaces<dim> &boundary,
               const DetectorSettings &settings, const ResidualSettings &schemes)
      : space(space), settings(settings), schemes(schemes),
        maximum_principle(space, boundary, settings), gradients(space), dips(settings),
        reflections(space, boundary, settings.shock_ratio > 0)
  {
  }

  void set_amplitude(const double amplitude) override
  {
    maximum_principle.set_amplitude(amplitude);
    reflections.set_amplitude(amplitude);
  }

  void prepare(const CandidateOf<dim> &candidate) override
  {
    maximum_principle.set_bounds(candidate.old_primitives());
    pass = -1;
  }
  void check(const CandidateOf<dim> &candidate, const CellLevels<dim> &levels,
             const std::vector<Index> &cells, bool are_beside_demoted,
             std::vector<Trouble> &troubled) override;

private:
  bool oscillates(Index cell, const RangeOf<dim> &range, const RangeOf<dim> &bounds,
                  const RecordOf<dim> *primitives, const CellLevels<dim> &levels,
                  bool is_beside_demoted, double stratification);

  bool is_smooth(Index cell, Slots slots);
  bool is_pardoned(Index cell, Slots slots, bool may_ask_density);

  const Space<dim> &space;
  DetectorSettings settings;
  ResidualSettings schemes;
  MaximumPrinciple<dim, degree> maximum_principle;
  CellGradients<dim, degree> gradients;
  DipRules<dim> dips;
  ReflectionRules<dim, degree> reflections;

  /// How often the candidate had been reassembled at the last check.
  int pass = -1;
};
} // namespace rdmood
