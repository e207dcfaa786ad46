#include <rdmood/adaptation/detail/strays.h>
#include <rdmood/base/detail/rounding.h>

#include <utility>

namespace rdmood
{
template <int dim>
Strays<dim>::Strays(const Space<dim> &to, const Gas<dim> &gas)
    : to(to), gas(gas), size(to.lattice.size),
      interpolation(inverse(bernstein::to_lagrange(dim, to.lattice.degree, to.lattice.degree)))
{
}

template <int dim>
auto Strays<dim>::to_control(const Values &at_points) const -> Values
{
  Values values;
  for (int i = 0; i < size; ++i)
  {
    values[i] = at_points[0];
    for (int j = 1; j < size; ++j)
      values[i] += interpolation(i, j) * (at_points[j] - at_points[0]);
  }
  return values;
}

template <int dim>
auto Strays<dim>::places(const Space<dim> &space, const Index cell) const -> Values
{
  const CellMap<dim> map = space.mesh.map(cell);
  Values positions{};
  for (int i = 0; i < size; ++i)
  {
    const Position<dim> x = map.position(bernstein::lagrange_point(space.lattice, i));
    for (int d = 0; d < dim; ++d)
      positions[i][d] = x[d];
  }
  return to_control(positions);
}

template <int dim>
RecordOf<dim> Strays<dim>::evaluate(const Values &values, const bernstein::Barycentric &at) const
{
  RecordOf<dim> sum = values[0];
  for (int i = 1; i < size; ++i)
    sum += bernstein::value(to.lattice[i], at) * (values[i] - values[0]);
  return sum;
}

template <int dim>
CellGeometry<dim> Strays<dim>::tangent(const Values &places, const bernstein::Barycentric &at) const
{
  constexpr double step = 1e-3;
  const RecordOf<dim> here = evaluate(places, at);
  MeshCell<dim> straight{};
  for (int v = 1; v <= dim; ++v)
  {
    bernstein::Barycentric there = at;
    there[0] -= step;
    there[v] += step;
    straight.vertices[v].position = to_vector<dim>((evaluate(places, there) - here) / step);
  }
  return CellGeometry<dim>(straight);
}

template <int dim>
void Strays<dim>::move(const Values &from, const Values &onto, Values &values) const
{
  Values at_points;
  for (int i = 0; i < size; ++i)
  {
    // Each step gains an order.
    bernstein::Barycentric at = bernstein::lagrange_point(to.lattice, i);
    const RecordOf<dim> target = evaluate(onto, at);
    const CellGeometry<dim> local = tangent(from, at);
    for (int step = 1; step < to.lattice.degree; ++step)
    {
      const Vector<dim> miss = to_vector<dim>(target - evaluate(from, at));
      for (int v = 0; v <= dim; ++v)
        at[v] += dot(local.gradient(v), miss);
    }
    // Farther out, a polynomial says little.
    constexpr double farthest = 0.5;
    if (!(*std::min_element(at.begin(), at.end()) > -farthest))
      return;
    at_points[i] = evaluate(values, at);
  }
  if (const Values moved = to_control(at_points);
      LeastValues<dim>().include(values.data(), size, gas).allow(moved.data(), size, gas))
    values = moved;
}

template <int dim>
void Strays<dim>::add(const Index cell, const Values &values, const RecordOf<dim> &totals,
                      const Index first_result)
{
  const auto lumped = to.lumped_measures(cell);
  Stray &stray = strays.emplace_back(Stray{first_result, {}, 0});
  RecordOf<dim> missing = totals;
  for (int i = 0; i < size; ++i)
  {
    missing -= lumped[i] * values[i];
    stray.measure += lumped[i];
    stray.spread = larger(stray.spread, larger(values[i] - values[0], values[0] - values[i]));
  }
  lost += missing;

  // In a uniform flow all cells share the rounding.
  const double speed = std::sqrt(values[0][dim + 1] / values[0][0]);
  for (int c = 0; c < dim + 2; ++c)
    stray.spread[c] += rounding_share * values[0][0] *
                       (c == 0     ? 1
                        : c <= dim ? speed
                                   : speed * speed);
}

template <int dim>
void Strays<dim>::settle(std::vector<RecordOf<dim>> &results)
{
  const Communicator &communicator = to.communicator;
  const auto summed = [&](const RecordOf<dim> &own)
  {
    State<dim> sum = to_vector<dim + 2>(own);
    communicator.reduce(sum.entries.data(), dim + 2, MPI_SUM);
    return sum;
  };
  const State<dim> missing = summed(lost);
  while (communicator.max(static_cast<double>(strays.size())) > 0)
  {
    RecordOf<dim> own_room{};
    for (const Stray &stray : strays)
      own_room += stray.measure * stray.spread;
    RecordOf<dim> share = to_record(summed(own_room));
    for (int c = 0; c < dim + 2; ++c)
      share[c] = missing[c] / share[c];

    const auto cannot_take = [&](const Stray &stray)
    {
      const RecordOf<dim> *const before = &results[stray.first_result];
      Values after;
      for (int i = 0; i < size; ++i)
        after[i] = before[i] + share * stray.spread;
      return !LeastValues<dim>().include(before, size, gas).allow(after.data(), size, gas);
    };
    const std::size_t count = strays.size();
    strays.erase(std::remove_if(strays.begin(), strays.end(), cannot_take), strays.end());
    if (communicator.max(static_cast<double>(count - strays.size())) == 0)
      for (const Stray &stray : std::exchange(strays, {}))
        for (int i = 0; i < size; ++i)
          results[stray.first_result + i] += share * stray.spread;
  }
}

RDMOOD_INSTANTIATE_DIMS(Strays);
} // namespace rdmood
