#pragma once

#include <rdmood/base/number.h>
#include <rdmood/element/lattice.h>

namespace rdmood
{
/// What a mesh is turned round. Its last coordinate is then the radius. The value is the power of
/// the radius in a volume.
enum class Symmetry
{
  plane,
  axial,
  spherical
};

inline constexpr std::array<const char *, 3> symmetry_names{"plane", "axial", "spherical"};

/// The girth of a unit radius. A girth to the symmetry's power is a circle's length or a sphere's
/// area.
inline double unit_girth(const Symmetry symmetry)
{
  return symmetry == Symmetry::spherical ? std::sqrt(4 * M_PI) : 2 * M_PI;
}

/// What the symmetry multiplies a measure by at a point.
template <int dim>
double weight_at(const Symmetry symmetry, const Position<dim> &position)
{
  const double girth = unit_girth(symmetry) * position[dim - 1];
  return symmetry == Symmetry::plane ? 1 : symmetry == Symmetry::axial ? girth : girth * girth;
}

/// That weight in a straight simplex, for scalars or SIMD packs.
template <int dim, typename Number = double>
struct SimplexWeight
{
  /// Its mean against a Bernstein polynomial of any degree, or against the product of two. These
  /// are the moments of Dirichlet's distribution.
  RDMOOD_INLINE Number mean(const Exponents &first, const Exponents &second = {}) const
  {
    if (power == 0)
      return 1.;
    int total = 0;
    Number sum(0.);
    Number squares(0.);
#pragma GCC unroll 4
    for (int v = 0; v <= dim; ++v)
    {
      const int count = first[v] + second[v] + 1;
      total += count;
      sum += double(count) * girths[v];
      squares += double(count) * girths[v] * girths[v];
    }
    return power == 1 ? sum * (1. / total) : (sum * sum + squares) * (1. / (total * (total + 1)));
  }

  /// The weight of one power less.
  RDMOOD_INLINE SimplexWeight lowered() const
  {
    return {power - 1, girths};
  }

  /// The vertices are in the order of face_vertex.
  RDMOOD_INLINE SimplexWeight<dim - 1, Number> on_face(const int face) const
  {
    SimplexWeight<dim - 1, Number> weight{power, {}};
#pragma GCC unroll 3
    for (int v = 0; v < dim; ++v)
      weight.girths[v] = girths[face_vertex(dim, face, v)];
    return weight;
  }

  int power = 0;
  std::array<Number, dim + 1> girths{};
};
} // namespace rdmood
