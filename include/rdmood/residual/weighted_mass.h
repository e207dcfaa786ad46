#pragma once

#include <rdmood/base/simd.h>
#include <rdmood/element/bernstein.h>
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
} // namespace rdmood
