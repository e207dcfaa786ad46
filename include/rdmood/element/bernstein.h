#pragma once

#include <rdmood/element/table.h>

/// Reference tables of the Bernstein basis. Integrals are divided by the cell's measure.
namespace rdmood::bernstein
{
using Barycentric = std::array<double, max_dim + 1>;

constexpr double multinomial(const Exponents &exponents)
{
  double result = 1;
  int total = 0;
  for (const int exponent : exponents)
    for (int i = 1; i <= exponent; ++i)
      result = result * ++total / i;
  return result;
}

template <typename Number = double>
constexpr Number value(const Exponents &exponents, const std::array<Number, max_dim + 1> &point)
{
  Number result = multinomial(exponents);
  for (int v = 0; v <= max_dim; ++v)
    for (int i = 0; i < exponents[v]; ++i)
      result = result * point[v];
  return result;
}

constexpr Barycentric lagrange_point(const Lattice &lattice, const int point)
{
  Barycentric result{};
  for (int v = 0; v <= lattice.dim; ++v)
    result[v] = lattice.degree == 0 ? 1. / (lattice.dim + 1)
                                    : static_cast<double>(lattice[point][v]) / lattice.degree;
  return result;
}

/// Control values of degree `degree` to values at the Lagrange points of degree `points_degree`.
constexpr Table to_lagrange(const int dim, const int degree, const int points_degree)
{
  const Lattice basis(dim, degree);
  const Lattice points(dim, points_degree);
  return make_table(points.size, basis.size,
                    [&](const int i, const int j)
                    { return value(basis[j], lagrange_point(points, i)); });
}

/// The integrals of products of the bases of two degrees.
constexpr Table mass(const int dim, const int row_degree, const int column_degree)
{
  const Lattice rows(dim, row_degree);
  const Lattice columns(dim, column_degree);
  return make_table(rows.size, columns.size,
                    [&](const int i, const int j)
                    {
                      Exponents sum{};
                      for (int v = 0; v <= dim; ++v)
                        sum[v] = rows[i][v] + columns[j][v];
                      return multinomial(rows[i]) * multinomial(columns[j]) / multinomial(sum) /
                             n_control_points(dim, row_degree + column_degree);
                    });
}

/// The derivative by one barycentric coordinate, in the basis of one degree less.
constexpr Table partial(const int dim, const int degree, const int vertex)
{
  const Lattice lattice(dim, degree);
  return make_table(n_control_points(dim, degree - 1), lattice.size,
                    [&](const int i, const int j)
                    { return lattice.raised(i, vertex) == j ? degree : 0.; });
}

/// The derivative along the edge from vertex 0 to `vertex`.
constexpr Table derivative(const int dim, const int degree, const int vertex)
{
  return partial(dim, degree, vertex) - partial(dim, degree, 0);
}

/// Writes a polynomial of one degree less in the basis of this degree.
constexpr Table elevation(const int dim, const int degree)
{
  const Lattice lattice(dim, degree);
  Table table{lattice.size, n_control_points(dim, degree - 1)};
  for (int j = 0; j < table.columns; ++j)
    for (int v = 0; v <= dim; ++v)
    {
      const int i = lattice.raised(j, v);
      table(i, j) = static_cast<double>(lattice[i][v]) / degree;
    }
  return table;
}

/// The tables that the kernels apply, as constants.
template <int dim, int degree>
struct Tables
{
  static constexpr Lattice lattice{dim, degree};
  static constexpr int size = lattice.size;

  static constexpr Table to_lagrange = bernstein::to_lagrange(dim, degree, degree);
  static constexpr Table to_control = inverse(to_lagrange);
  static constexpr Table mass = bernstein::mass(dim, degree, degree);
  /// D - M: lumped minus consistent mass.
  static constexpr Table mass_defect = 1. / size * identity(size) - mass;

  template <int vertex>
  static constexpr Table derivative = bernstein::derivative(dim, degree, vertex);

  /// Tests a polynomial of one degree less, such as a divergence, with the basis.
  static constexpr Table test = bernstein::mass(dim, degree, degree - 1);
  /// The same with D M^-1 in front, which leaves a sparse table.
  static constexpr Table lumped_test = 1. / size * elevation(dim, degree);

  /// Minus the integral over the cell's faces, by parts from the two cell integrals.
  template <int vertex>
  static constexpr Table inflow = -1. * (test * derivative<vertex> +
                                         transposed(test * derivative<vertex>));
};
} // namespace rdmood::bernstein
