#include <rdmood/residual/psi.h>

#include <limits>

namespace rdmood
{
namespace
{
template <int dim, int degree>
Characteristics<dim, Pack> mean_waves(const Gas<dim> &gas, const CellBatch<dim, degree> &cells,
                                      const Local<dim, degree> &state)
{
  State<dim, Pack> sum{};
  for (const auto &value : state)
    sum += value;
  const auto mean = gas.primitives(Pack(1. / state.size()) * sum);

  // Nearly at rest, rounding would turn the velocity. A direction of the cell's own keeps the
  // result free of the axes.
  constexpr double least_mach = 1e-5;
  const auto is_moving = norm(vector_part(mean)) > least_mach * gas.sound_speed(mean);
  const Vector<dim, Pack> direction = select(is_moving, vector_part(mean), cells.normals[0]);
  return {gas, mean, (1. / norm(direction)) * direction, cells.normals[dim - 1]};
}
} // namespace

template <int dim, int degree>
Psi<dim, degree>::Psi(const Gas<dim> &gas, const CellBatch<dim, degree> &cells, const Values &state)
    : characteristics(mean_waves(gas, cells, state)),
      lumped_mass(cells.measure * (1. / n_control_points(dim, degree)))
{
}

template <int dim, int degree>
void Psi<dim, degree>::limit(const Values &rate, Values &residual) const
{
  constexpr int size = n_control_points(dim, degree);
  constexpr double tiny = std::numeric_limits<double>::min();

  Values waves;
  for (int i = 0; i < size; ++i)
    waves[i] = characteristics.to_waves(residual[i] - lumped_mass * rate[i]);

  for (int w = 0; w < dim + 2; ++w)
  {
    Pack gains(0.);
    Pack losses(0.);
    for (int i = 0; i < size; ++i)
    {
      gains += larger(waves[i][w], Pack(0.));
      losses += larger(-waves[i][w], Pack(0.));
    }

    // PSI drops the parts that oppose the total, and scales the others to keep it. Blending takes
    // the share 1 - theta of that change.
    const Pack theta = abs(gains - losses) / (gains + losses + tiny);
    const Pack cancelled = (1. - theta) * smaller(gains, losses);
    const Pack gain_cut = cancelled / (gains + tiny);
    const Pack loss_cut = cancelled / (losses + tiny);
    for (int i = 0; i < size; ++i)
      waves[i][w] *= select(waves[i][w] > 0., gain_cut, loss_cut);
  }

  for (int i = 0; i < size; ++i)
    residual[i] -= characteristics.from_waves(waves[i]);
}

RDMOOD_INSTANTIATE_ALL(Psi);
} // namespace rdmood
