// mpirun: 1 3
#include "flows.h"

#include <rdmood/residual/residuals.h>
#include <rdmood/residual/vertex_operators.h>

#include <gtest/gtest.h>

using namespace rdmood;

namespace
{
template <int dim>
void expect_the_cells_sums(const DistributedMesh<dim> &mesh)
{
  const Gas<dim> gas{1.4};
  const Space<dim> space(mesh, 1);
  BoundaryFaces<dim> walls(space, gas, std::vector<BoundaryCondition<dim>>(mesh.patches.size()));
  Residuals<dim, 1> residuals(space, gas, preset_scheme(Preset::tuned, 1).residual, walls);
  const FieldOf<dim> state = project<dim>(space, gas, test::smooth_flow<dim>);
  residuals.set_base(state);

  // The residual, the predictor and the mass defect.
  std::vector<FieldOf<dim>> by_cells(3, space.make_field());
  const Batches<dim, 1> &batches = residuals.batches;
  for (Index batch = 0; batch < batches.cells.size(); ++batch)
  {
    CellFlux<dim, 1> flux;
    Local<dim, 1> own;
    Local<dim, 1> values;
    batches.read(batches.cells[batch], state, own);
    residuals.galerkin(batches.cells[batch], batches.faces[batch], own, state, flux, values);
    batches.add(batches.cells[batch], batches.filled_lanes[batch], values, by_cells[0]);
    residuals.schemes->predict(batch, flux, values);
    batches.add(batches.cells[batch], batches.filled_lanes[batch], values, by_cells[1]);
    residuals.schemes->add_mass_defect(batch, batches.filled_lanes[batch], state, by_cells[2]);
  }

  std::vector<FieldOf<dim>> by_vertices(3, space.make_field());
  const VertexOperators<dim> operators(batches, residuals.settings);
  operators.add_residual(state, residuals.base, by_vertices[0], &by_vertices[1]);
  operators.add_mass_defect(state, by_vertices[2]);
  for (std::size_t part = 0; part < by_cells.size(); ++part)
    for (Index point = 0; point < space.n_active; ++point)
      EXPECT_LT(norm(to_vector<dim + 2>(by_cells[part][point] - by_vertices[part][point])), 1e-13);
}
} // namespace

TEST(residual_vertex_operators, they_equal_the_cell_kernels)
{
  for (const bool periodic : {false, true})
  {
    expect_the_cells_sums(*test::irregular_mesh<1>(13, periodic));
    expect_the_cells_sums(*test::irregular_mesh<2>(6, periodic));
    expect_the_cells_sums(*test::irregular_mesh<3>(4, periodic));
  }
  expect_the_cells_sums(*test::round_ring(1));
  expect_the_cells_sums(*test::revolved_mesh<1>(13, Symmetry::spherical));
  expect_the_cells_sums(*test::revolved_mesh<2>(6, Symmetry::axial));
  expect_the_cells_sums(*test::warped_cube(4));
}
