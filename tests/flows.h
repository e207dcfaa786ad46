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

/// A solver whose boundaries all have one condition: a wall, unless another is given.
template <int dim>
struct ClosedFlow
{
  ClosedFlow(std::unique_ptr<DistributedMesh<dim>> domain, const SchemeSettings &scheme,
             std::unique_ptr<Detector<dim>> detector = nullptr,
             const BoundaryCondition<dim> &condition = {})
      : mesh(std::move(domain)), space(*mesh, scheme.degree),
        solver(*mesh, space, gas, scheme,
               std::vector<BoundaryCondition<dim>>(mesh->patches.size(), condition),
               std::move(detector))
  {
  }

  void start(const FlowFunction<dim> &flow) { solver.set_state(project(space, gas, flow)); }

  Gas<dim> gas{1.4};
  std::unique_ptr<DistributedMesh<dim>> mesh;
  Space<dim> space;
  Solver<dim> solver;
};
} // namespace rdmood::test
