#pragma once

#include <rdmood/mood/detector.h>
#include <rdmood/mood/mood_settings.h>
#include <rdmood/space/space.h>

#include <optional>

namespace rdmood
{
/// What the cascade did on this rank.
struct CascadeTally
{
  /// The cells on each level, summed over the accepted candidates.
  PerLevel<double> cells;
  int candidates = 0;
  /// Re-assemblies, over all candidates.
  int passes = 0;
};

/// Detect, demote, recompute: until every cell is good or on the bottom level.
template <int dim>
class Cascade
{
public:
  Cascade(DistributedMesh<dim> &mesh, const Space<dim> &space, const CascadeSettings &settings,
          Detector<dim> &detector);

  /// Returns, on all ranks alike, whether the candidate ended up admissible.
  bool settle(CandidateOf<dim> &candidate);

  /// Clears the tally and the cells' lowest levels.
  void begin_step()
  {
    step_tally = {};
    cell_levels.forget();
  }

  /// Names the quantity and the place of this rank's last failure; empty if it had none.
  std::string failure(double least_pressure = 0) const;

  const std::vector<Index> &own_cells() const { return all_cells; }
  const CellLevels<dim> &levels() const { return cell_levels; }
  const CascadeTally &tally() const { return step_tally; }

private:
  struct Verdict
  {
    bool can_demote;
    bool is_admissible;
  };

  /// Sorts the bad ones among some cells into troubled and hopeless, and asks the other ranks.
  Verdict check(const CandidateOf<dim> &candidate, const std::vector<Index> &cells,
                bool are_beside_demoted);
  void add_neighbours();
  void demote();
  void note_failure(const CandidateOf<dim> &candidate);

  const Space<dim> &space;
  Detector<dim> &detector;
  bool demote_neighbours;
  CellLevels<dim> cell_levels;
  CascadeTally step_tally;

  std::vector<Index> all_cells;
  std::vector<Trouble> troubled;
  /// Inadmissible on the bottom level. Demoting a neighbour may still save them.
  std::vector<Index> hopeless;
  Demotions demotions;
  IndexSet changed;

  /// At each vertex, slot l counts the cells that are dropping to level l.
  FieldOf<dim> dropping;
  ExchangeOf<dim> exchange;

  struct Failure
  {
    Position<dim> position;
    RecordOf<dim> primitives;
  };
  std::optional<Failure> last_failure;
};
} // namespace rdmood
