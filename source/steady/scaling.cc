#include <rdmood/steady/scaling.h>

namespace rdmood
{
template <int dim>
Scaling<dim>::Scaling(const Space<dim> &space) : sizes(space.make_field()), weights(sizes)
{
  FieldOf<dim> sums = space.make_field();
  for (Index cell = 0; cell < space.mesh.n_owned; ++cell)
  {
    const CellGeometry<dim> geometry(space.mesh.cells[cell]);
    const SimplexWeight<dim> weight = space.mesh.map(cell).chord_weight();
    const double spacing = geometry.smallest_altitude() / space.lattice.degree;
    for (int i = 0; i < space.lattice.size; ++i)
      sums[space.points(cell)[i]][0] +=
          weight.mean(space.lattice[i]) * geometry.measure / space.lattice.size / spacing;
  }
  ExchangeOf<dim>(space.halo_plan, space.communicator).sum(sums);
  for (Index point = 0; point < space.n_points; ++point)
    areas.push_back(sums[point][0]);
}

template <int dim>
void Scaling<dim>::follow(const Gas<dim> &gas, const FieldOf<dim> &state, const SlowFlow<dim> &slow)
{
  slow_points.clear();
  for (Index point = 0; point < areas.size(); ++point)
  {
    const Primitives<dim> w = gas.primitives(to_vector<dim + 2>(state[point]));
    const double speed = gas.wave_speed(w);
    for (int c = 0; c < dim + 2; ++c)
    {
      sizes[point][c] = w[0] * (c > 0 ? speed : 1) * (c > dim ? speed : 1);
      weights[point][c] = 1 / (areas[point] * speed * sizes[point][c]);
    }
    if (slow.is_on())
    {
      const double share = slow.sound_share(w);
      slow_points.push_back({{gas, w}, {1 / (share * share), 1 / share, 1, share, share * share}});
    }
  }
}

template <int dim>
void Scaling<dim>::scale_slow(const Index row, const Index column, Block<dim> &block) const
{
  const auto &[split, powers] = slow_points[column];
  const RecordOf<dim> of_sound = (powers[4] - powers[3]) * (block * to_record(split.wave));
  for (int b = 0; b < dim + 2; ++b)
    block.columns[b] = scaled_residual(
        row, sizes[column][b] * (powers[3] * block.columns[b] + split.strength[b] * of_sound));
}

RDMOOD_INSTANTIATE_DIMS(Scaling);
} // namespace rdmood
