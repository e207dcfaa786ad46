#include <rdmood/element/table.h>
#include <rdmood/mesh/bend.h>

namespace rdmood
{
namespace
{
/// Chebyshev's points, on an edge from -1 to 1.
constexpr std::array<double, 5> nodes{-0.8660254037844386, -0.5, 0, 0.5, 0.8660254037844386};
} // namespace

template <int dim>
Bend<dim> Bend<dim>::through(const std::function<Vector<dim>(double)> &offset)
{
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
  for (const double node : nodes)
  {
    const Vector<dim> offset = (*this)(0.5 * (1 - node), 0.5 * (1 + node));
    farthest = std::max(farthest, norm(offset - dot(offset, chord) / dot(chord, chord) * chord));
  }
  return farthest;
}

template <int dim>
bool Bend<dim>::is_visible(const Position<dim> &from, const Position<dim> &to) const
{
  return sag(to - from) > 1e-9 * norm(to - from) + 1e-14 * norm(from);
}

template struct Bend<1>;
template struct Bend<2>;
} // namespace rdmood
