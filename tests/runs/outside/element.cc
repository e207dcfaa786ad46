// FE_SimplexBernstein under a plain DoFHandler. Every polynomial has the element's full degree.

#include <rdmood/element/fe_simplex_bernstein.h>

#include <rdmood/app/libraries.h>

#include <deal.II/base/function.h>
#include <deal.II/base/quadrature_lib.h>
#include <deal.II/fe/fe_simplex_p.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/fe/mapping_fe.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/lac/affine_constraints.h>
#include <deal.II/lac/vector.h>
#include <deal.II/numerics/data_out.h>
#include <deal.II/numerics/vector_tools_interpolate.h>
#include <deal.II/numerics/vector_tools_project.h>

#include <gtest/gtest.h>

using namespace dealii;
using rdmood::FE_SimplexBernstein;

namespace
{
template <int dim>
struct Polynomial : Function<dim>
{
  explicit Polynomial(const FiniteElement<dim> &element)
      : Function<dim>(element.n_components()), element(element)
  {
  }

  double value(const Point<dim> &p, const unsigned int component) const override
  {
    const unsigned int degree = element.get_sub_fe(component, 1).degree;
    return std::pow(0.3 + 0.7 * p[0] - 0.4 * p[dim - 1], degree) +
           (1 + component) * std::pow(0.9 * p[dim - 1] - 0.2, degree);
  }

  const FiniteElement<dim> &element;
};

/// A bent and refined unit box, whose sides have the boundary ids 0 to 2 dim - 1.
template <int dim>
struct Box
{
  explicit Box(const FiniteElement<dim> &element) : exact(element)
  {
    if constexpr (dim == 1)
      GridGenerator::subdivided_hyper_cube(mesh, 3);
    else
    {
      GridGenerator::subdivided_hyper_cube_with_simplices(mesh, 3);
      for (const auto &face : mesh.active_face_iterators())
        for (unsigned int side = 0; side < 4; ++side)
          if (std::abs(face->center()[side / 2] - side % 2) < 1e-9)
            face->set_boundary_id(side);
    }
    std::set<unsigned int> moved;
    for (const auto &cell : mesh.active_cell_iterators())
      for (const unsigned int v : cell->vertex_indices())
        if (moved.insert(cell->vertex_index(v)).second)
          cell->vertex(v)[0] += 0.1 * std::sin(2 * cell->vertex(v)[0] + cell->vertex(v)[dim - 1]);
    mesh.refine_global();
    dofs.distribute_dofs(element);
    field.reinit(dofs.n_dofs());
  }

  void interpolate() { VectorTools::interpolate(mapping, dofs, exact, field); }

  void project()
  {
    AffineConstraints<double> none;
    none.close();
    VectorTools::project(mapping, dofs, none, quadrature, exact, field);
  }

  std::vector<DataOutBase::Patch<dim, dim>> patches() const
  {
    struct : DataOut<dim>
    {
      using DataOut<dim>::get_patches;
    } out;
    out.attach_dof_handler(dofs);
    out.add_data_vector(field, "u");
    out.build_patches(mapping, 2);
    return out.get_patches();
  }

  double error() const
  {
    FEValues<dim> values(mapping, dofs.get_fe(), quadrature,
                         update_values | update_quadrature_points);
    std::vector<Vector<double>> found(quadrature.size(), Vector<double>(exact.n_components));
    double squares = 0;
    for (const auto &cell : dofs.active_cell_iterators())
    {
      values.reinit(cell);
      values.get_function_values(field, found);
      for (const unsigned int q : values.quadrature_point_indices())
        for (unsigned int c = 0; c < exact.n_components; ++c)
          squares += std::pow(found[q][c] - exact.value(values.quadrature_point(q), c), 2);
    }
    return std::sqrt(squares);
  }

  Triangulation<dim> mesh;
  DoFHandler<dim> dofs{mesh};
  const MappingFE<dim> mapping{FE_SimplexP<dim>(1)};
  const QWitherdenVincentSimplex<dim> quadrature{4};
  const Polynomial<dim> exact;
  Vector<double> field;
};

template <int dim, typename Check>
void for_each_element_in(const Check &check)
{
  const auto check_with = [&](const FiniteElement<dim> &element)
  {
    SCOPED_TRACE(element.get_name());
    Box<dim> box(element);
    check(box);
  };
  for (unsigned int degree = 1; degree <= (dim == 1 ? 3 : 2); ++degree)
  {
    const FE_SimplexBernstein<dim> element(degree);
    check_with(element);
    check_with(FESystem<dim>(element, 2));
    check_with(FESystem<dim>(FESystem<dim>(element, 2), 1, FE_SimplexP<dim>(2), 1));
  }
  // The header's overloads must leave other elements as they were.
  check_with(FE_SimplexP<dim>(2));
}

template <typename Check>
void for_each_element(const Check &check)
{
  for_each_element_in<1>(check);
  for_each_element_in<2>(check);
}

/// The DoFs must be those of the side and the mask, with the values that make the polynomial.
template <int dim>
void expect_boundary_values(const Box<dim> &box, const types::boundary_id side,
                            const ComponentMask &mask, const rdmood::BoundaryValues &values)
{
  std::set<types::global_dof_index> on_side;
  std::vector<types::global_dof_index> indices(box.dofs.get_fe().n_dofs_per_face());
  for (const auto &cell : box.dofs.active_cell_iterators())
    for (const auto &face : cell->face_iterators())
      if (face->boundary_id() == side)
      {
        face->get_dof_indices(indices, 0);
        for (unsigned int i = 0; i < indices.size(); ++i)
          if (mask[box.dofs.get_fe().face_system_to_component_index(i).first])
            on_side.insert(indices[i]);
      }

  EXPECT_GT(values.size(), 0U);
  EXPECT_EQ(values.size(), on_side.size());
  for (const auto &[dof, value] : values)
  {
    EXPECT_EQ(on_side.count(dof), 1U);
    EXPECT_NEAR(value, box.field[dof], 1e-12);
  }
}

/// Takes what comes before the result in a call of interpolate_boundary_values.
template <int dim, typename... Arguments>
void check_overloads(const Box<dim> &box, const types::boundary_id side, const ComponentMask &mask,
                     const Arguments &...arguments)
{
  rdmood::BoundaryValues values;
  VectorTools::interpolate_boundary_values(arguments..., values, mask);
  expect_boundary_values(box, side, mask, values);

  AffineConstraints<double> constraints;
  VectorTools::interpolate_boundary_values(arguments..., constraints, mask);
  values.clear();
  for (const auto &line : constraints.get_lines())
    values[line.index] = line.inhomogeneity;
  expect_boundary_values(box, side, mask, values);
}

template <int dim>
void check_boundary_values(Box<dim> &box)
{
  box.interpolate();
  ComponentMask first(box.exact.n_components, false);
  first.set(0, true);
  for (types::boundary_id side = 0; side < 2 * dim; ++side)
    for (const ComponentMask &mask : {ComponentMask(), first})
    {
      const std::map<types::boundary_id, const Function<dim> *> functions{{side, &box.exact}};
      check_overloads(box, side, mask, box.mapping, box.dofs, side, box.exact);
      check_overloads(box, side, mask, box.mapping, box.dofs, functions);
      check_overloads(box, side, mask, box.dofs, side, box.exact);
      check_overloads(box, side, mask, box.dofs, functions);
    }
}

template <int dim>
void check_data_out(Box<dim> &box)
{
  box.interpolate();
  const auto patches = box.patches();
  ASSERT_EQ(patches.size(), box.mesh.n_active_cells());
  std::vector<Point<dim>> nodes = FE_SimplexP<dim>(2).get_unit_support_points();
  if (dim == 1)
    std::swap(nodes[1], nodes[2]);

  for (const auto &cell : box.mesh.active_cell_iterators())
    for (unsigned int node = 0; node < nodes.size(); ++node)
    {
      const Point<dim> point = box.mapping.transform_unit_to_real_cell(cell, nodes[node]);
      const auto &data = patches[cell->active_cell_index()].data;
      // DataOut works in single precision.
      for (unsigned int c = 0; c < box.exact.n_components; ++c)
        EXPECT_NEAR(data(c, node), box.exact.value(point, c), 1e-6);
    }
}

template <typename Call>
void expect_refusal(const std::string &words, const Call &call)
{
  try
  {
    call();
    ADD_FAILURE() << "Nothing was thrown about: " << words;
  }
  catch (const std::logic_error &error)
  {
    EXPECT_NE(std::string(error.what()).find(words), std::string::npos) << error.what();
  }
}
} // namespace

TEST(element, interpolates)
{
  for_each_element(
      [](auto &box)
      {
        box.interpolate();
        EXPECT_LT(box.error(), 1e-12);
      });
}

TEST(element, interpolates_boundary_values)
{
  for_each_element([](auto &box) { check_boundary_values(box); });
}

TEST(element, projects)
{
  for_each_element(
      [](auto &box)
      {
        box.project();
        // deal.II's solver stops at a relative residual of 1e-12.
        EXPECT_LT(box.error(), 1e-9);
      });
}

TEST(element, serves_data_out)
{
  for_each_element([](auto &box) { check_data_out(box); });
}

TEST(element, refuses_boundary_values_that_bypass_its_overloads)
{
  const FE_SimplexBernstein<2> element(2);
  const Box<2> box(element);
  rdmood::BoundaryValues values;
  expect_refusal("boundary_values.h",
                 [&]
                 {
                   VectorTools::interpolate_boundary_values(hp::MappingCollection<2>(box.mapping),
                                                            box.dofs, 0, box.exact, values);
                 });
}

TEST(element, refuses_cubic_edges)
{
  const FE_SimplexBernstein<2> scalar(3);
  const FESystem<2> system(FE_SimplexBernstein<2>(3), 2);
  const std::string cause = "does not orient";
  for (const FiniteElement<2> *element : std::array<const FiniteElement<2> *, 2>{&scalar, &system})
  {
    Box<2> box(*element);
    rdmood::BoundaryValues values;
    expect_refusal(cause, [&] { box.interpolate(); });
    expect_refusal(cause, [&] { box.project(); });
    expect_refusal(cause, [&] { box.patches(); });
    expect_refusal(cause, [&]
                   { VectorTools::interpolate_boundary_values(box.dofs, 0, box.exact, values); });
    expect_refusal(
        cause,
        [&] { const FEValues<2> own(box.mapping, *element, box.quadrature, update_values); });
  }
}

TEST(element, evaluates_cubic_edges_that_the_caller_orients)
{
  const FE_SimplexBernstein<2> element(3, rdmood::CubicEdges::oriented_by_caller);
  Box<2> box(element);
  FEValues<2> values(box.mapping, box.dofs.get_fe(), Quadrature<2>(Point<2>(0.5, 0.25)),
                     update_values);
  values.reinit(box.dofs.begin_active());
  EXPECT_NEAR(values.shape_value(9, 0), 6 * 0.5 * 0.25 * 0.25, 1e-14);
  expect_refusal("does not orient", [&] { box.interpolate(); });
}

int main(int argc, char **argv)
{
  testing::InitGoogleTest(&argc, argv);
  const rdmood::Libraries libraries;
  return RUN_ALL_TESTS();
}
