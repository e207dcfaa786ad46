#pragma once

#include <rdmood/app/detail/run_output.h>
#include <rdmood/app/problem.h>

namespace rdmood
{
/// The output of a problem's solver.
template <int dim>
class RunFolder : public RunOutput<dim>
{
public:
  RunFolder(const Problem<dim> &problem, const CellLevels<dim> &levels, std::ostream &log)
      : RunOutput<dim>(problem, with_levels(problem.solver.view(), levels), log)
  {
  }

  std::optional<typename RunOutput<dim>::Restart> load()
  {
    const FoundCheckpoint found = find_checkpoint(this->path, this->view().space.communicator);
    if (!found.reader)
      return std::nullopt;
    return RunOutput<dim>::load(found);
  }

private:
  static FlowView<dim> with_levels(FlowView<dim> view, const CellLevels<dim> &levels)
  {
    view.levels = &levels;
    return view;
  }
};
} // namespace rdmood
