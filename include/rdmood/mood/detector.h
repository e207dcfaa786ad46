#pragma once

#include <rdmood/mood/candidate.h>
#include <rdmood/mood/cell_levels.h>

namespace rdmood
{
struct Trouble
{
  Index cell;
  Reason reason;
};

/// Judges a candidate, cell by cell.
template <int dim>
class Detector
{
public:
  virtual ~Detector() = default;

  /// Before a step: as in Extremes.
  virtual void set_amplitude(double /*amplitude*/) {}

  /// Looks at the state that the candidate started from.
  virtual void prepare(const CandidateOf<dim> &candidate) = 0;

  /// Appends the bad ones among some cells. On the bottom level only inadmissible cells are bad.
  virtual void check(const CandidateOf<dim> &candidate, const CellLevels<dim> &levels,
                     const std::vector<Index> &cells, bool are_beside_demoted,
                     std::vector<Trouble> &troubled) = 0;
};
} // namespace rdmood
