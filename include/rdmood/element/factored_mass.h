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
    Values result;
#pragma GCC unroll 20
    for (std::size_t i = 0; i < u.size(); ++i)
      result[i] = (1. / u.size() - constant) * u[i];
    add_lower_terms<degree>(-constant, u, result);
    return result;
  }

  /// The same with a linear weight, given at the vertices. Weight times u has one degree more, and
  /// the sum becomes that of (L^m)^T L^m z / (m! (m + 1)!), where z is L of that product.
  template <typename Value, std::size_t size>
  RDMOOD_INLINE static std::array<Value, size> defect(const std::array<Value, size> &u,
                                                      std::array<Value, dim + 1> weights)
  {
    constexpr const Lattice &lattice = bernstein::Tables<dim, degree>::lattice;
    constexpr const auto &raised = sub_cells<dim, degree>;
    constexpr double scale = constant / (2 * degree + dim + 1);
    constexpr double lumping = 0.5 / (scale * size * (degree + dim + 1));
    Value total{};
#pragma GCC unroll 4
    for (Value &weight : weights)
    {
      weight *= scale;
      total += weight;
    }

    std::array<Value, size> z;
    std::array<Value, size> result;
    const Value offset = lumping * total;
#pragma GCC unroll 20
    for (std::size_t i = 0; i < size; ++i)
    {
      Value diagonal = total;
#pragma GCC unroll 4
      for (int v = 0; v <= dim; ++v)
        if (lattice[i][v] != 0)
          diagonal += 2. * lattice[i][v] * weights[v];
      z[i] = diagonal * u[i];
      result[i] = lumping * z[i] + offset * u[i];
    }
    const auto lowered = lower<degree>(u);
#pragma GCC unroll 10
    for (std::size_t i = 0; i < lowered.size(); ++i)
#pragma GCC unroll 4
      for (int v = 0; v <= dim; ++v)
        z[raised[i][v]] += double(lattice[raised[i][v]][v]) * weights[v] * lowered[i];
#pragma GCC unroll 20
    for (std::size_t i = 0; i < size; ++i)
      result[i] -= z[i];
    add_lower_terms<degree, 1>(-0.5, z, result);
    return result;
  }

private:
  static constexpr double constant =
      bernstein::Tables<dim, degree>::mass(0, 0) / bernstein::multinomial({degree, degree});

  /// L u, for a u of degree `level`.
  template <int level, typename Value, std::size_t n>
  RDMOOD_INLINE static auto lower(const std::array<Value, n> &u)
  {
    constexpr const Lattice &below = bernstein::Tables<dim, level - 1>::lattice;
    constexpr const auto &raised = sub_cells<dim, level>;
    std::array<Value, below.size> lowered;
#pragma GCC unroll 10
    for (int i = 0; i < below.size; ++i)
    {
      lowered[i] = (below[i][0] + 1.) * u[raised[i][0]];
#pragma GCC unroll 3
      for (int v = 1; v <= dim; ++v)
        lowered[i] += (below[i][v] + 1.) * u[raised[i][v]];
    }
    return lowered;
  }

  /// The sum by Horner's rule, from the lattice of degree `level` down.
  template <int level, int weight_degree = 0, typename Value, std::size_t n>
  RDMOOD_INLINE static void add_lower_terms(const double factor, const std::array<Value, n> &u,
                                            std::array<Value, n> &sum)
  {
    constexpr const Lattice &below = bernstein::Tables<dim, level - 1>::lattice;
    constexpr const auto &raised = sub_cells<dim, level>;
    constexpr int m = degree - level + 2;
    const auto lowered = lower<level>(u);
    auto terms = lowered;
    if constexpr (level > 1)
      add_lower_terms<level - 1, weight_degree>(1. / (m * (m + weight_degree)), lowered, terms);
#pragma GCC unroll 10
    for (int i = 0; i < below.size; ++i)
#pragma GCC unroll 4
      for (int v = 0; v <= dim; ++v)
        sum[raised[i][v]] += factor * (below[i][v] + 1.) * terms[i];
  }
};
} // namespace rdmood
