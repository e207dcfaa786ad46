#pragma once

#include <rdmood/element/bernstein.h>
#include <rdmood/element/control_net.h>

namespace rdmood
{
/// The Bernstein mass matrix in sparse factors: a third of the work on a cubic tetrahedron.
///
/// M_ij is a constant times the product over the vertices of binomial(i_v + j_v, i_v). By
/// Vandermonde's identity that is the sum over m of (L^m)^T L^m / m!^2, where L lowers the degree:
/// (L u)_i is the sum of (i_v + 1) u_(i + e_v).
template <int dim, int degree>
class FactoredMass
{
public:
  /// (D - M) u, over the cell's measure.
  template <typename Values>
  RDMOOD_INLINE static Values defect(const Values &u)
  {
    constexpr double corner = bernstein::Tables<dim, degree>::mass(0, 0);
    constexpr double constant = corner / bernstein::multinomial({degree, degree});
    Values result;
#pragma GCC unroll 20
    for (std::size_t i = 0; i < u.size(); ++i)
      result[i] = (1. / u.size() - constant) * u[i];
    add_lower_terms<degree>(-constant, u, result);
    return result;
  }

private:
  /// The sum by Horner's rule, from the lattice of degree `level` down.
  template <int level, typename Value, std::size_t n>
  RDMOOD_INLINE static void add_lower_terms(const double factor, const std::array<Value, n> &u,
                                            std::array<Value, n> &sum)
  {
    constexpr const Lattice &lower = bernstein::Tables<dim, level - 1>::lattice;
    constexpr const auto &raised = sub_cells<dim, level>;
    constexpr int m = degree - level + 1;
    std::array<Value, lower.size> lowered;
#pragma GCC unroll 10
    for (int i = 0; i < lower.size; ++i)
    {
      lowered[i] = (lower[i][0] + 1.) * u[raised[i][0]];
#pragma GCC unroll 3
      for (int v = 1; v <= dim; ++v)
        lowered[i] += (lower[i][v] + 1.) * u[raised[i][v]];
    }
    std::array<Value, lower.size> terms = lowered;
    if constexpr (level > 1)
      add_lower_terms<level - 1>(1. / ((m + 1) * (m + 1)), lowered, terms);
#pragma GCC unroll 10
    for (int i = 0; i < lower.size; ++i)
#pragma GCC unroll 4
      for (int v = 0; v <= dim; ++v)
        sum[raised[i][v]] += factor * (lower[i][v] + 1.) * terms[i];
  }
};
} // namespace rdmood
