#pragma once

#include <rdmood/residual/residuals.h>
#include <rdmood/steady/detail/even_viscosity.h>

namespace rdmood
{
/// The steady residual of a batch of straight cells: Galerkin's, blended with a lumped scheme and
/// the parachute, plus a viscosity. Each sums to zero over a cell. `state` is the base state.
template <int dim, int degree>
class Blend
{
public:
  using Values = Local<dim, degree>;

  struct Damping
  {
    /// The viscosity, over the wave speed and the cell's measure.
    Pack length;
    /// Of the lumped scheme and the parachute together, and the parachute's part of that.
    Pack share;
    Pack parachute_part;
  };

  explicit Blend(const Residuals<dim, degree> &residuals) : residuals(residuals) {}

  void set(const Index batch, const Values &own, const FieldOf<dim> &state, const Damping &damping,
           const bool with_jumps, Values &result) const
  {
    const CellBatch<dim, degree> &cells = residuals.batches.cells[batch];
    CellFlux<dim, degree> flux;
    residuals.schemes->set_flux(cells, own, flux);
    residuals.schemes->galerkin(cells, flux, result);
    residuals.schemes->add_inflow(cells, flux, result);

    const bool is_slow = residuals.slow_flow.is_on();
    const auto slow_down = [&](const Values &viscous)
    {
      const SlowViscosity<dim, Pack> slowed = slow_viscosity(batch);
      for (std::size_t i = 0; i < result.size(); ++i)
        result[i] += slowed(viscous[i]);
    };
    const auto add_viscous = [&](const auto &add)
    {
      if (!is_slow)
        return add(result);
      Values viscous{};
      add(viscous);
      slow_down(viscous);
    };
    const auto layers = [&]
    { return residuals.layers_in(residuals.batches.numbers(batch), state); };

    if (with_jumps)
      add_viscous(
          [&](Values &sum) {
            residuals.jump.add(cells, residuals.batches.faces[batch], own, state, residuals.base,
                               sum);
          });
    if (any_of(damping.share > 0.))
    {
      const auto mix = [](const Pack &share, const Values &other, Values &values)
      {
        for (std::size_t i = 0; i < values.size(); ++i)
          values[i] = (1. - share) * values[i] + share * other[i];
      };
      Values low{};
      if (any_of(damping.parachute_part < 1.))
        residuals.schemes->lumped(cells, own, residuals.base, low);
      if (any_of(damping.parachute_part > 0.))
      {
        Values parachute;
        residuals.schemes->parachute(cells, own, residuals.base, parachute, layers());
        mix(damping.parachute_part, parachute, low);
      }
      mix(damping.share, low, result);
    }
    if (any_of(damping.length > 0.))
      add_viscous(
          [&](Values &sum)
          {
            add_even_viscosity<dim, degree>(residuals.gas, cells, residuals.space.mesh.symmetry(),
                                            damping.length * wave_speed(cells),
                                            layers().filled(cells, own), sum);
          });
  }

  SlowViscosity<dim, Pack> slow_viscosity(const Index batch) const
  {
    Primitives<dim, Pack> sum{};
    for (int v = 0; v <= dim; ++v)
      sum += gather<dim + 2>(residuals.base.primitives.data(),
                             residuals.batches.cells[batch].points[v]);
    return residuals.slow_flow.viscosity(Pack(1. / (dim + 1)) * sum);
  }

private:
  Pack wave_speed(const CellBatch<dim, degree> &cells) const
  {
    Pack sum(0.);
    for (int v = 0; v <= dim; ++v)
      sum += gather(residuals.base.wave_speeds.data(), cells.points[v]);
    return 1. / (dim + 1) * sum;
  }

  const Residuals<dim, degree> &residuals;
};
} // namespace rdmood
