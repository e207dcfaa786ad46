#include <rdmood/stepping/ssp_runge_kutta.h>

namespace rdmood
{
template <int dim, int degree>
bool SspRungeKutta<dim, degree>::try_step(FieldOf<dim> &state, const double time, const double dt)
{
  const FieldOf<dim> *input = &state;
  double progress = 0;
  double saved_progress = 0;
  for (const ShuOsherStage &stage : method)
  {
    if (!euler.advance(*input, time + progress * dt, stage.step * dt, current))
      return false;
    input = &current;
    progress += stage.step;
    if (stage.saves)
    {
      saved = current;
      saved_progress = progress;
    }
    if (stage.start_weight == 0)
      continue;

    // As differences, the weights sum to exactly one, and the totals do not drift.
    const FieldOf<dim> &other = stage.saved_weight == 0 ? state : saved;
    for (std::size_t point = 0; point < current.size(); ++point)
      current[point] += stage.start_weight * (state[point] - current[point]) +
                        stage.saved_weight * (other[point] - current[point]);
    progress += stage.saved_weight * (saved_progress - progress) - stage.start_weight * progress;
  }
  state.swap(current);
  return true;
}

RDMOOD_INSTANTIATE_ALL(SspRungeKutta);
} // namespace rdmood
