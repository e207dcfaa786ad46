#pragma once

#include <rdmood/base/simd.h>
#include <rdmood/element/bernstein.h>
#include <rdmood/element/factored_mass.h>
#include <rdmood/mesh/symmetry.h>

namespace rdmood
{
/// The integrals of weight * phi_i * phi_j over simplices, divided by their plane measure.
template <int dim, int degree>
class WeightedMass
{
  using Tables = bernstein::Tables<dim, degree>;
  static constexpr int size = Tables::size;

public:
  RDMOOD_INLINE explicit WeightedMass(const SimplexWeight<dim, Pack> &weight,
                                      const Pack &factor = 1.)
  {
#pragma GCC unroll 10
    for (int i = 0; i < size; ++i)
#pragma GCC unroll 10
      for (int j = 0; j <= i; ++j)
        entries[i][j] = entries[j][i] =
            factor * Tables::mass(i, j) * weight.mean(Tables::lattice[i], Tables::lattice[j]);
  }

  /// Row i of M u, where value(j) gives u_j.
  template <typename Function>
  RDMOOD_INLINE auto row(const int i, const Function &value) const
  {
    auto sum = entries[i][0] * value(0);
#pragma GCC unroll 10
    for (int j = 1; j < size; ++j)
      sum += entries[i][j] * value(j);
    return sum;
  }

  template <typename Values>
  Values times(const Values &u) const
  {
    Values result;
    for (int i = 0; i < size; ++i)
      result[i] = row(i, [&](const int j) { return u[j]; });
    return result;
  }

  /// (D - M) u
  template <typename Values>
  Values defect(const Values &u) const
  {
    Values result;
    for (int i = 0; i < size; ++i)
      result[i] = row(i, [&](const int j) { return u[i] - u[j]; });
    return result;
  }

private:
  std::array<std::array<Pack, size>, size> entries;
};

/// (D - M) u with a linear weight, from the plane operator: M_ij gains a factor (s_i + s_j), where
/// s_i is linear in the girths. Those are given times the measure.
template <int dim, int degree, typename Value, std::size_t size>
RDMOOD_INLINE std::array<Value, size> linear_mass_defect(const std::array<Value, dim + 1> &girths,
                                                         const std::array<Value, size> &u)
{
  constexpr const Lattice &lattice = bernstein::Tables<dim, degree>::lattice;
  constexpr double pair_count = 2 * degree + dim + 1;
  Value total = girths[0];
  for (int v = 1; v <= dim; ++v)
    total += girths[v];
  const Value middle = 0.5 / (dim + 1) * total;

  // Only the slope of the weight needs the second product.
  std::array<Value, size> slopes;
  std::array<Value, size> sloped;
#pragma GCC unroll 10
  for (std::size_t i = 0; i < size; ++i)
  {
    slopes[i] = 0.5 / pair_count * total - middle;
#pragma GCC unroll 3
    for (int v = 0; v <= dim; ++v)
      if (lattice[i][v] != 0)
        slopes[i] += lattice[i][v] / pair_count * girths[v];
    sloped[i] = slopes[i] * u[i];
  }
  // Linear functions are eigenvectors of the plane operator.
  constexpr double eigenvalue = (dim + 1.) / (size * (degree + dim + 1));
  std::array<Value, size> result = FactoredMass<dim, degree>::defect(sloped);
  const std::array<Value, size> plane = FactoredMass<dim, degree>::defect(u);
#pragma GCC unroll 10
  for (std::size_t i = 0; i < size; ++i)
    result[i] += (slopes[i] + 2. * middle) * plane[i] - eigenvalue * sloped[i];
  return result;
}
} // namespace rdmood
