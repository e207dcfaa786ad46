#include <rdmood/element/table.h>
#include <rdmood/mesh/bend.h>

namespace rdmood
{
namespace
{
/// Chebyshev's points, on an edge from -1 to 1.
template <int size>
constexpr std::array<double, size> bend_nodes{-0.8660254037844386, -0.5, 0, 0.5,
                                              0.8660254037844386};
template <>
constexpr std::array<double, 3> bend_nodes<3>{-0.7071067811865476, 0, 0.7071067811865476};
} // namespace

template <int dim>
Bend<dim> Bend<dim>::through(const std::function<Vector<dim>(double)> &offset)
{
  static constexpr auto nodes = bend_nodes<size>;
  static const Table to_coefficients = inverse(make_table(
      size, size,
      [](const int node, const int power)
      { return 0.25 * (1 - nodes[node] * nodes[node]) * std::pow(nodes[node], power); }));
  Bend bend;
  for (int node = 0; node < size; ++node)
  {
    const Vector<dim> value = offset(0.5 * (1 + nodes[node]));
    for (int power = 0; power < size; ++power)
      bend.coefficients[power] += to_coefficients(power, node) * value;
  }
  return bend;
}

template <int dim>
std::array<Vector<dim>, 2> Bend<dim>::slopes(const double from, const double to) const
{
  Vector<dim> value{};
  Vector<dim> slope{};
  for (int power = size - 1; power >= 0; --power)
  {
    slope = (to - from) * slope + value;
    value = (to - from) * value + coefficients[power];
  }
  return {to * (value - from * slope), from * (value + to * slope)};
}

template <int dim>
Bend<dim> Bend<dim>::reversed() const
{
  Bend other = *this;
  for (int power = 1; power < size; power += 2)
    other.coefficients[power] = -1. * coefficients[power];
  return other;
}

template <int dim>
double Bend<dim>::sag(const Vector<dim> &chord) const
{
  double farthest = 0;
  for (const double node : bend_nodes<size>)
  {
    const Vector<dim> offset = (*this)(0.5 * (1 - node), 0.5 * (1 + node));
    farthest = std::max(farthest, norm(offset - dot(offset, chord) / dot(chord, chord) * chord));
  }
  return farthest;
}

RDMOOD_INSTANTIATE_DIMS(Bend);

template <int dim>
Bubble<dim> Bubble<dim>::through(const std::function<Vector<dim>(const Point &)> &offset)
{
  const auto node = [](const int number)
  {
    Point at{};
    for (int v = 0; v <= dim; ++v)
      at[v] = (powers[number][v] + 1.) / (powers.degree + dim + 1);
    return at;
  };
  const auto term_at_node = [&](const int number, const int term)
  {
    Bubble single;
    single.coefficients[term][0] = 1;
    return single(node(number))[0];
  };
  static const Table to_coefficients = inverse(make_table(powers.size, powers.size, term_at_node));

  Bubble bubble;
  for (int number = 0; number < powers.size; ++number)
  {
    const Vector<dim> value = offset(node(number));
    for (int term = 0; term < powers.size; ++term)
      bubble.coefficients[term] += to_coefficients(term, number) * value;
  }
  return bubble;
}

template <int dim>
std::array<Vector<dim>, dim + 1> Bubble<dim>::slopes(const Point &at) const
{
  std::array<Vector<dim>, dim + 1> sums{};
  for (int term = 0; term < powers.size && !is_flat(); ++term)
    for (int by = 0; by <= dim; ++by)
    {
      double product = powers[term][by] + 1;
      for (int v = 0; v <= dim; ++v)
        for (int count = v == by ? 1 : 0; count <= powers[term][v]; ++count)
          product *= at[v];
      sums[by] += product * coefficients[term];
    }
  return sums;
}

RDMOOD_INSTANTIATE_DIMS(Bubble);

Bulge Bulge::through(const std::function<Vector<3>(const FacePoint &)> &offset)
{
  const std::array<Vector<3>, 3> values{offset({0.5, 0.25, 0.25}), offset({0.25, 0.5, 0.25}),
                                        offset({0.25, 0.25, 0.5})};
  Bulge bulge;
  for (int v = 0; v < 3; ++v)
    bulge.coefficients[v] = 128. * values[v] - 32. * (values[0] + values[1] + values[2]);
  return bulge;
}

std::array<Vector<3>, 3> Bulge::slopes(const FacePoint &at) const
{
  const Vector<3> mean =
      at[0] * coefficients[0] + at[1] * coefficients[1] + at[2] * coefficients[2];
  std::array<Vector<3>, 3> result{};
  for (int v = 0; v < 3; ++v)
    result[v] = at[(v + 1) % 3] * at[(v + 2) % 3] * (mean + at[v] * coefficients[v]);
  return result;
}
} // namespace rdmood
