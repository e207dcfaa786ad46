#include <rdmood/base/instantiate.h>
#include <rdmood/stepping/galerkin_rate.h>

namespace rdmood
{
template <int dim, int degree>
GalerkinRate<dim, degree>::GalerkinRate(const Residuals<dim, degree> &residuals,
                                        MassSettings settings)
    : guess(residuals.space.make_field()), sum(guess), residuals(residuals), space(residuals.space),
      settings(settings), work(guess),
      interface(space.interface_plan, space.communicator)
{
}

template <int dim, int degree>
void GalerkinRate<dim, degree>::assemble(const Field &state)
{
  const Batches<dim, degree> &batches = residuals.batches;
  std::fill(sum.begin(), sum.end(), Record{});
  std::fill(guess.begin(), guess.end(), Record{});

  CellFlux<dim, degree> flux;
  Local<dim, degree> own;
  Local<dim, degree> residual;
  batches.for_each(
      [&](const Index batch)
      {
        const CellBatch<dim, degree> &cells = batches.cells[batch];
        batches.read(cells, state, own);
        residuals.galerkin(cells, batches.faces[batch], own, state, flux, residual);
        batches.add(cells, batches.filled_lanes[batch], residual, sum);
        if (settings.predictor)
        {
          Galerkin<dim, degree>::predict(flux, residual);
          batches.add(cells, batches.filled_lanes[batch], residual, guess);
        }
      },
      [&] { interface.start(guess); });
  residuals.boundary.add_high_order(residuals.boundary_faces.all, state, 1., sum);
  interface.finish(guess);
}

template <int dim, int degree>
void GalerkinRate<dim, degree>::sweep(Field &target, Exchange &exchange)
{
  const Batches<dim, degree> &batches = residuals.batches;
  batches.for_each(
      [&](const Index batch)
      {
        Galerkin<dim, degree>::add_mass_defect(batches, batch, batches.filled_lanes[batch], guess,
                                               target);
      },
      [&] { exchange.start(target); });
}

template <int dim, int degree>
void GalerkinRate<dim, degree>::compute(const Field &state, Exchange &halo)
{
  assemble(state);

  const double *inverse_measure = space.inverse_measure.data();
  const Index n_active = space.n_active;
  const Record *residual = sum.data();
  Record *rate = guess.data();
  Record *next = work.data();
  for (Index point = 0; point < n_active; ++point)
  {
    rate[point] *= inverse_measure[point];
    if (settings.sweeps > 1)
      next[point] = residual[point];
  }

  for (int s = 1; s < settings.sweeps; ++s)
  {
    sweep(work, interface);
    interface.finish(work);
    const double weight = settings.relaxation;
    const bool has_more = s + 1 < settings.sweeps;
    for (Index point = 0; point < n_active; ++point)
    {
      rate[point] += weight * (inverse_measure[point] * next[point] - rate[point]);
      if (has_more)
        next[point] = residual[point];
    }
  }
  sweep(sum, halo);
}

RDMOOD_INSTANTIATE(GalerkinRate);
} // namespace rdmood
