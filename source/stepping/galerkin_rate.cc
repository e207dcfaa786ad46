#include <rdmood/stepping/galerkin_rate.h>

namespace rdmood
{
template <int dim, int degree>
void GalerkinRate<dim, degree>::assemble(const FieldOf<dim> &state)
{
  const Batches<dim, degree> &batches = residuals.batches;
  std::fill(sum.begin(), sum.end(), RecordOf<dim>{});
  residuals.terms.add_high_order(state, sum, settings.predictor ? &work : nullptr);

  CellFlux<dim, degree> flux;
  Local<dim, degree> own;
  Local<dim, degree> residual;
  const auto work_on = [&](const Index batch)
  {
    const CellBatch<dim, degree> &cells = batches.cells[batch];
    // Requests for memory stall if they come all at once.
    prefetch.cells(batch, state, residuals.base.wave_speeds);
    batches.read(cells, state, own);
    prefetch.points(batch, sum, work);
    const auto pause = [&](const int number)
    {
      number == 0 ? prefetch.faces(batch, state)
                  : prefetch.points(batch, guess, space.inverse_measure);
    };
    residuals.galerkin(cells, batches.faces[batch], own, state, flux, residual, pause);
    batches.add(cells, batches.filled_lanes[batch], residual, sum);
    if (settings.predictor)
    {
      residuals.schemes->predict(batch, flux, residual);
      batches.add(cells, batches.filled_lanes[batch], residual, work);
    }
  };
  const auto set = [inverse_measure = space.inverse_measure.data(), rate = guess.data(),
                    gathered = work.data()](const Index point, const RecordOf<dim> &total)
  {
    rate[point] = inverse_measure[point] * total;
    gathered[point] = RecordOf<dim>{};
  };
  const auto send = [&] { interface.start(work); };
  const auto complete = [set, gathered = work.data()](const Index *first, const Index *last)
  { std::for_each(first, last, [=](const Index point) { set(point, gathered[point]); }); };
  if (vertices)
  {
    vertices->add_residual(state, residuals.base, sum, settings.predictor ? &work : nullptr);
    complete_all(send, complete);
  }
  else
    batches.for_each(work_on, send, complete);
  interface.finish(set);
  space.held.apply(guess);
}

template <int dim, int degree>
template <typename Send, typename Complete, typename... Arrays>
void GalerkinRate<dim, degree>::sweep(FieldOf<dim> &target, const Send &send,
                                      const Complete &complete, const Arrays &...arrays)
{
  residuals.curved.add_mass_defect(guess, target);
  if (vertices)
  {
    vertices->add_mass_defect(guess, target);
    return complete_all(send, complete);
  }
  const Batches<dim, degree> &batches = residuals.batches;
  const CellSchemes<dim, degree> &schemes = *residuals.schemes;
  const auto work_on = [&](const Index batch)
  {
    prefetch.cells(batch, guess, target, space.inverse_measure, arrays...);
    schemes.add_mass_defect(batch, batches.filled_lanes[batch], guess, target);
  };
  batches.for_each(work_on, send, complete);
}

template <int dim, int degree>
void GalerkinRate<dim, degree>::relax(const double weight)
{
  const auto move = [weight, inverse_measure = space.inverse_measure.data(), rate = guess.data(),
                     gathered = work.data()](const Index point, const RecordOf<dim> &total)
  {
    rate[point] += weight * (inverse_measure[point] * total - rate[point]);
    gathered[point] = RecordOf<dim>{};
  };
  const auto share = [residual = sum.data(), gathered = work.data()](const Index point)
  { return residual[point] + gathered[point]; };

  sweep(
      work, [&] { interface.start(share); },
      [=](const Index *first, const Index *last)
      { std::for_each(first, last, [=](const Index point) { move(point, share(point)); }); },
      sum);
  interface.finish(move);
  space.held.apply(guess);
}

template <int dim, int degree>
void GalerkinRate<dim, degree>::compute(const FieldOf<dim> &state, ExchangeOf<dim> &halo,
                                        UpdatedState<dim> &result)
{
  assemble(state);
  for (std::size_t i = 0; i + 1 < settings.sweep_weights.size(); ++i)
    relax(settings.sweep_weights[i]);

  sweep(
      sum, [&] { halo.start(sum); },
      [&](const Index *first, const Index *last)
      {
        result.set_some(first, last,
                        [totals = sum.data()](const Index point) { return totals[point]; });
      },
      state, result.state, result.primitives);
  halo.finish([&](const Index point, const RecordOf<dim> &total) { result.set_one(point, total); });
}

RDMOOD_INSTANTIATE_ALL(GalerkinRate);
} // namespace rdmood
