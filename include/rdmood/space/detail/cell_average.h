#pragma once

#include <rdmood/space/space.h>

namespace rdmood
{
/// Joins the control values that values_of(cell) gives each own cell, by means that keep the totals
/// and admissibility. What it throws on one rank is thrown on all.
template <int dim, typename Function>
FieldOf<dim> average_over_cells(const Space<dim> &space, const Function &values_of)
{
  FieldOf<dim> state = space.make_field();
  space.communicator.together(
      [&]
      {
        for (Index cell = 0; cell < space.mesh.n_owned; ++cell)
        {
          const auto values = values_of(cell);
          const auto lumped = space.lumped_measures(cell);
          for (int i = 0; i < space.lattice.size; ++i)
            state[space.points(cell)[i]] += lumped[i] * values[i];
        }
      });
  ExchangeOf<dim>(space.halo_plan, space.communicator).sum(state);
  for (Index point = 0; point < space.n_points; ++point)
    state[point] *= space.inverse_measure[point];
  return state;
}
} // namespace rdmood
