#pragma once

#include "meshes.h"

#include <rdmood/space/integrals.h>
#include <rdmood/stepping/solver.h>

#include <numeric>

namespace rdmood::test
{
/// The control values state(global index of the point).
template <int dim, typename Function>
FieldOf<dim> field_of(const Space<dim> &space, const Function &state)
{
  FieldOf<dim> field = space.make_field();
  for (Index point = 0; point < space.n_points; ++point)
    field[point] = to_record(state(space.global_indices[point]));
  return field;
}

/// A cell's polynomial at any position, in the cell or not.
template <int dim>
State<dim> value_at(const Space<dim> &space, const FieldOf<dim> &field, const Index cell,
                    const Position<dim> &x)
{
  std::array<double, max_control_points> basis{};
  for (int i = 0; i < space.lattice.size; ++i)
    basis[i] = bernstein::value(space.lattice[i], barycentric(space.mesh.cells[cell], x));
  return evaluate(space, field, cell, basis);
}

template <int dim>
Primitives<dim> smooth_flow(const Position<dim> &x)
{
  const double phase = 2 * M_PI * std::accumulate(x.entries.begin(), x.entries.end(), 0.);
  Primitives<dim> w{};
  for (int slot = 0; slot < dim + 2; ++slot)
    w[slot] = (slot == 1 ? 0.3 : 1) + 0.2 * std::sin(phase + slot);
  return w;
}

/// The unit cube, with the edges near one corner bent at random: inside, and on three sides.
inline std::unique_ptr<DistributedMesh<3>> warped_cube(const int n)
{
  const auto straight = irregular_mesh<3>(n, false);
  CellShapes<3> shapes;
  for (const MeshCell<3> &cell : straight->cells)
    for (std::size_t edge = 0; edge < simplex_edges<3>.size(); ++edge)
    {
      const MeshVertex<3> &from = cell.vertices[simplex_edges<3>[edge][0]];
      const MeshVertex<3> &to = cell.vertices[simplex_edges<3>[edge][1]];
      if (norm(from.position + to.position) > 1.5)
        continue;
      Bend<3> bend;
      for (int power = 0; power < Bend<3>::size; ++power)
        for (int d = 0; d < 3; ++d)
          bend.coefficients[power][d] =
              0.06 / n *
              (2 * noise(std::min(from.id, to.id), 16 * std::max(from.id, to.id) + 3 * power + d) -
               1);
      shapes[cell.id].bends[edge] = from.id < to.id ? bend : bend.reversed();
    }
  return std::make_unique<DistributedMesh<3>>(straight->cells, straight->patches, Communicator(),
                                              shapes);
}

/// A solver whose boundaries all have one condition: a wall, unless another is given.
template <int dim>
struct ClosedFlow
{
  ClosedFlow(std::unique_ptr<DistributedMesh<dim>> domain, const SchemeSettings &scheme,
             std::unique_ptr<Detector<dim>> detector = nullptr,
             const BoundaryCondition<dim> &condition = {}, const SourceTerms<dim> &sources = {},
             const Gas<dim> &material = {1.4})
      : gas(material), mesh(std::move(domain)), space(*mesh, scheme.degree),
        solver(*mesh, space, gas, scheme,
               std::vector<BoundaryCondition<dim>>(mesh->patches.size(), condition),
               std::move(detector), sources)
  {
  }

  void start(const FlowFunction<dim> &flow) { solver.set_state(project(space, gas, flow)); }

  Gas<dim> gas;
  std::unique_ptr<DistributedMesh<dim>> mesh;
  Space<dim> space;
  Solver<dim> solver;
};
} // namespace rdmood::test
