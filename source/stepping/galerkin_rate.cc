#include <rdmood/base/instantiate.h>
#include <rdmood/stepping/galerkin_rate.h>

namespace rdmood
{
template <int dim, int degree>
GalerkinRate<dim, degree>::GalerkinRate(const Residuals<dim, degree> &residuals,
                                        MassSettings settings)
    : guess(residuals.space.make_field()), sum(guess), residuals(residuals), space(residuals.space),
      settings(std::move(settings)), prefetch(residuals.batches), work(guess),
      interface(space.interface_plan, space.communicator)
{
}

template <int dim, int degree>
void GalerkinRate<dim, degree>::assemble(const Field &state)
{
  const Batches<dim, degree> &batches = residuals.batches;
  std::fill(sum.begin(), sum.end(), Record{});
  residuals.boundary.add_high_order(residuals.boundary_faces.all, state, 1., sum);
  residuals.curved.add_flux(state, sum, settings.predictor ? &work : nullptr);
  residuals.curved_jumps.add(state, residuals.base, sum);

  CellFlux<dim, degree> flux;
  Local<dim, degree> own;
  Local<dim, degree> residual;
  const auto work_on = [&](const Index batch)
  {
    const CellBatch<dim, degree> &cells = batches.cells[batch];
    prefetch.cells(batch, state, sum, work, guess, space.inverse_measure,
                   residuals.base.wave_speeds);
    prefetch.faces(batch, state);
    batches.read(cells, state, own);
    residuals.galerkin(cells, batches.faces[batch], own, state, flux, residual);
    batches.add(cells, batches.filled_lanes[batch], residual, sum);
    if (settings.predictor)
    {
      Galerkin<dim, degree>::predict(flux, residual);
      batches.add(cells, batches.filled_lanes[batch], residual, work);
    }
  };
  const auto set = [inverse_measure = space.inverse_measure.data(), rate = guess.data(),
                    gathered = work.data()](const Index point, const Record &total)
  {
    rate[point] = inverse_measure[point] * total;
    gathered[point] = Record{};
  };
  batches.for_each(
      work_on, [&] { interface.start(work); },
      [set, gathered = work.data()](const Index *first, const Index *last)
      { std::for_each(first, last, [=](const Index point) { set(point, gathered[point]); }); });
  interface.finish(set);
}

template <int dim, int degree>
void GalerkinRate<dim, degree>::add_mass_defect(const Index batch, Field &target) const
{
  const Batches<dim, degree> &batches = residuals.batches;
  Galerkin<dim, degree>::add_mass_defect(batches, batch, batches.filled_lanes[batch], guess,
                                         target);
}

template <int dim, int degree>
void GalerkinRate<dim, degree>::relax(const double weight)
{
  const auto move = [weight, inverse_measure = space.inverse_measure.data(), rate = guess.data(),
                     gathered = work.data()](const Index point, const Record &total)
  {
    rate[point] += weight * (inverse_measure[point] * total - rate[point]);
    gathered[point] = Record{};
  };
  const auto share = [residual = sum.data(), gathered = work.data()](const Index point)
  { return residual[point] + gathered[point]; };

  residuals.curved.add_mass_defect(guess, work);
  residuals.batches.for_each(
      [&](const Index batch)
      {
        prefetch.cells(batch, guess, work, sum, space.inverse_measure);
        add_mass_defect(batch, work);
      },
      [&] { interface.start(share); },
      [=](const Index *first, const Index *last)
      { std::for_each(first, last, [=](const Index point) { move(point, share(point)); }); });
  interface.finish(move);
}

template <int dim, int degree>
void GalerkinRate<dim, degree>::compute(const Field &state, Exchange &halo,
                                        UpdatedState<dim> &result)
{
  assemble(state);
  for (std::size_t sweep = 0; sweep + 1 < settings.sweep_weights.size(); ++sweep)
    relax(settings.sweep_weights[sweep]);

  residuals.curved.add_mass_defect(guess, sum);
  residuals.batches.for_each(
      [&](const Index batch)
      {
        prefetch.cells(batch, guess, sum, state, result.state, result.primitives,
                       space.inverse_measure);
        add_mass_defect(batch, sum);
      },
      [&] { halo.start(sum); },
      [&](const Index *first, const Index *last)
      {
        result.set_some(first, last,
                        [totals = sum.data()](const Index point) { return totals[point]; });
      });
  halo.finish([&](const Index point, const Record &total) { result.set_one(point, total); });
}

RDMOOD_INSTANTIATE(GalerkinRate);
} // namespace rdmood
