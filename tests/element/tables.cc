#include "meshes.h"

#include <rdmood/element/control_net.h>
#include <rdmood/element/factored_mass.h>
#include <rdmood/element/fe_simplex_bernstein.h>

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/fe/fe_simplex_p.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/fe/mapping_fe.h>

#include <gtest/gtest.h>

using namespace rdmood;

namespace
{
void expect_equal(const Table &a, const Table &b)
{
  for (int i = 0; i < a.rows; ++i)
    for (int j = 0; j < a.columns; ++j)
      EXPECT_NEAR(a(i, j), b(i, j), 1e-13) << "entry " << i << ", " << j;
}

/// The integral of integrand(i, j, quadrature point).
template <typename Values, typename Integrand>
Table integrate(const Values &values, const Integrand &integrand)
{
  const int size = values.dofs_per_cell;
  return make_table(size, size,
                    [&](const int i, const int j)
                    {
                      double sum = 0;
                      for (const unsigned int q : values.quadrature_point_indices())
                        sum += integrand(i, j, q) * values.JxW(q);
                      return sum;
                    });
}

template <int dim, int degree>
void compare_with_fe_values()
{
  using Tables = bernstein::Tables<dim, degree>;
  const auto mesh = test::irregular_mesh<dim>(dim == 3 ? 2 : 3, false);
  const FE_SimplexBernstein<dim> element(degree);
  const dealii::MappingFE<dim> mapping(dealii::FE_SimplexP<dim>(1));
  dealii::FEValues<dim> values(mapping, element, dealii::QWitherdenVincentSimplex<dim>(4),
                               dealii::update_values | dealii::update_gradients |
                                   dealii::update_JxW_values);

  for (const auto &cell : mesh->triangulation().active_cell_iterators())
  {
    values.reinit(cell);
    const CellGeometry<dim> geometry(mesh->cells[cell->index()]);
    const Table mass = integrate(values, [&](int i, int j, int q)
                                 { return values.shape_value(i, q) * values.shape_value(j, q); });
    const Table lumped = geometry.measure / Tables::size * identity(Tables::size);
    expect_equal(geometry.measure * Tables::mass, mass);
    expect_equal(geometry.measure * Tables::mass_defect, lumped - mass);

    for (int d = 0; d < dim; ++d)
    {
      const auto combined = [&](const Table &first, const Table &second, const Table &last)
      {
        const std::array<Table, 3> tables{first, second, last};
        Table sum = geometry.normals[1][d] * first;
        for (int v = 2; v <= dim; ++v)
          sum = sum + geometry.normals[v][d] * tables[v - 1];
        return sum;
      };
      constexpr int second = std::min(dim, 2);
      const Table derivative =
          combined(Tables::template derivative<1>, Tables::template derivative<second>,
                   Tables::template derivative<dim>);
      const Table coupling =
          integrate(values, [&](int i, int j, int q)
                    { return values.shape_value(i, q) * values.shape_grad(j, q)[d]; });
      expect_equal(Tables::test * derivative, coupling);
      expect_equal(coupling + combined(Tables::template inflow<1>, Tables::template inflow<second>,
                                       Tables::template inflow<dim>),
                   -1. * transposed(coupling));

      const Table sub_cell = lumped * inverse(mass) * coupling;
      expect_equal(Tables::lumped_test * derivative, sub_cell);
      for (const NetEdge &edge : control_net<dim, degree>)
      {
        EXPECT_NEAR(edge.weight_i * geometry.normals[edge.b][d], sub_cell(edge.i, edge.j), 1e-13);
        EXPECT_NEAR(edge.weight_j * geometry.normals[edge.a][d], sub_cell(edge.j, edge.i), 1e-13);
      }
    }
  }

  for (int j = 0; j < Tables::size; ++j)
  {
    std::array<double, Tables::size> unit{};
    unit[j] = 1;
    for (int i = 0; i < Tables::size; ++i)
      EXPECT_NEAR((FactoredMass<dim, degree>::defect(unit)[i]), Tables::mass_defect(i, j), 1e-16);
  }

  const Table at_points = make_table(Tables::size, Tables::size,
                                     [&](const int i, const int j)
                                     {
                                       dealii::Point<dim> point;
                                       for (int d = 0; d < dim; ++d)
                                         point[d] = double(Tables::lattice[i][1 + d]) / degree;
                                       return element.shape_value(j, point);
                                     });
  expect_equal(Tables::to_lagrange, at_points);
  expect_equal(Tables::to_control * at_points, identity(Tables::size));
}
} // namespace

TEST(element_tables, agree_with_fe_values_on_intervals)
{
  compare_with_fe_values<1, 1>();
  compare_with_fe_values<1, 2>();
  compare_with_fe_values<1, 3>();
}

TEST(element_tables, agree_with_fe_values_on_triangles)
{
  compare_with_fe_values<2, 1>();
  compare_with_fe_values<2, 2>();
  compare_with_fe_values<2, 3>();
}

TEST(element_tables, agree_with_fe_values_on_tetrahedra)
{
  compare_with_fe_values<3, 1>();
  compare_with_fe_values<3, 2>();
  compare_with_fe_values<3, 3>();
}
