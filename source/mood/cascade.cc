#include <rdmood/base/place.h>
#include <rdmood/mood/admissibility.h>
#include <rdmood/mood/cascade.h>

#include <numeric>

namespace rdmood
{
template <int dim>
Cascade<dim>::Cascade(DistributedMesh<dim> &mesh, const Space<dim> &space,
                      const CascadeSettings &settings, Detector<dim> &detector)
    : space(space), detector(detector), demote_neighbours(settings.demote_neighbours),
      cell_levels(mesh, settings.levels), all_cells(mesh.n_owned), changed(mesh.n_owned),
      dropping(demote_neighbours ? space.make_field() : FieldOf<dim>()),
      exchange(space.interface_plan, space.communicator)
{
  std::iota(all_cells.begin(), all_cells.end(), 0);
  troubled.reserve(mesh.n_owned);
  hopeless.reserve(mesh.n_owned);
  for (std::vector<Index> &cells : demotions.values)
    cells.reserve(mesh.n_owned);
}

template <int dim>
bool Cascade<dim>::settle(CandidateOf<dim> &candidate)
{
  cell_levels.reset();
  candidate.assemble();
  detector.prepare(candidate);

  Verdict verdict = check(candidate, all_cells, false);
  while (verdict.can_demote)
  {
    if (demote_neighbours)
      add_neighbours();
    demote();

    changed.clear();
    candidate.reassemble(demotions, changed);
    for (const Index cell : hopeless)
      changed.insert(cell);
    verdict = check(candidate, changed.members(), candidate.changes_locally());
    ++step_tally.passes;
  }

  ++step_tally.candidates;
  for (std::size_t level = 0; level < level_names.size(); ++level)
    step_tally.cells.values[level] += cell_levels.counts().values[level];
  note_failure(candidate);
  return verdict.is_admissible;
}

template <int dim>
typename Cascade<dim>::Verdict Cascade<dim>::check(const CandidateOf<dim> &candidate,
                                                   const std::vector<Index> &cells,
                                                   const bool are_beside_demoted)
{
  troubled.clear();
  hopeless.clear();
  detector.check(candidate, cell_levels, cells, are_beside_demoted, troubled);

  std::size_t kept = 0;
  for (const Trouble &trouble : troubled)
    if (cell_levels[trouble.cell] == cell_levels.bottom())
      hopeless.push_back(trouble.cell);
    else
      troubled[kept++] = trouble;
  troubled.resize(kept);

  std::array<double, 2> counts{double(troubled.size()), double(hopeless.size())};
  space.communicator.reduce(counts.data(), counts.size(), MPI_SUM);
  return {counts[0] > 0, counts[1] == 0};
}

template <int dim>
void Cascade<dim>::add_neighbours()
{
  changed.clear();
  for (const Trouble &trouble : troubled)
  {
    changed.insert(trouble.cell);
    const int target = static_cast<int>(cell_levels.below(cell_levels[trouble.cell]));
    for (int v = 0; v <= dim; ++v)
      dropping[space.points(trouble.cell)[v]][target] += 1;
  }
  exchange.sum(dropping);

  // A neighbour drops one level, unless it is as low as the bad cell is about to be.
  for (const Index cell : all_cells)
  {
    RecordOf<dim> around{};
    for (int v = 0; v <= dim; ++v)
      around += dropping[space.points(cell)[v]];
    const bool to_rusanov = around[static_cast<int>(Level::rusanov)] > 0;
    const bool to_limited = around[static_cast<int>(Level::limited)] > 0;
    if ((to_rusanov || to_limited) && !changed.contains(cell) &&
        cell_levels[cell] > (to_rusanov ? Level::rusanov : Level::limited))
      troubled.push_back({cell, Reason::neighbour});
  }
  std::fill(dropping.begin(), dropping.end(), RecordOf<dim>{});
}

template <int dim>
void Cascade<dim>::demote()
{
  for (std::vector<Index> &cells : demotions.values)
    cells.clear();
  for (const Trouble &trouble : troubled)
  {
    demotions[cell_levels[trouble.cell]].push_back(trouble.cell);
    cell_levels.demote(trouble.cell, trouble.reason);
  }
}

template <int dim>
void Cascade<dim>::note_failure(const CandidateOf<dim> &candidate)
{
  last_failure.reset();
  for (int i = 0; !hopeless.empty() && i < space.lattice.size; ++i)
  {
    const RecordOf<dim> &primitives = candidate.primitives()[space.points(hopeless[0])[i]];
    if (inadmissibility<dim>(primitives) != Reason::none)
      last_failure = {space.position(hopeless[0], i), primitives};
  }
}

template <int dim>
std::string Cascade<dim>::failure(const double least_pressure) const
{
  if (!last_failure)
    return {};
  const auto &[position, w] = *last_failure;
  if (inadmissibility<dim>(w) == Reason::not_finite)
    return text("the density or pressure is not finite at ", place(position));
  const int slot = w[0] > 0 ? dim + 1 : 0;
  return text(slot == 0 ? "the density" : "the pressure", " falls to ",
              w[slot] + (slot == 0 ? 0 : least_pressure), " at ", place(position));
}

RDMOOD_INSTANTIATE_DIMS(Cascade);
} // namespace rdmood
