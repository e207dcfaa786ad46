#pragma once

#include <rdmood/space/integrals.h>

#include <optional>

namespace rdmood
{
/// The state at one Lagrange point of a cell.
template <int dim>
class LagrangeValues
{
public:
  LagrangeValues(const Space<dim> &space, const FieldOf<dim> &state)
      : space(space), state(state),
        basis(bernstein::to_lagrange(dim, space.lattice.degree, space.lattice.degree))
  {
  }

  State<dim> operator()(const Index cell, const int point) const
  {
    return evaluate(space, state, cell, basis.entries[point]);
  }

private:
  const Space<dim> &space;
  const FieldOf<dim> &state;
  Table basis;
};

/// |grad rho| at the Lagrange point of each control point, averaged over the cells there.
template <int dim>
std::vector<double> density_gradients(const Space<dim> &space, const FieldOf<dim> &state);

/// Evaluates the state at fixed positions. One just outside takes the value on the boundary.
template <int dim>
class PointSampler
{
public:
  PointSampler(const Space<dim> &space, const std::vector<Position<dim>> &positions);

  bool is_inside(const std::size_t position) const { return found[position]; }

  /// Zero on all ranks but the one that has the position.
  State<dim> own_share(const std::size_t position, const FieldOf<dim> &state) const
  {
    const Location &location = locations[position];
    return location.cell == no_index ? State<dim>{}
                                     : evaluate(space, state, location.cell, location.basis);
  }

private:
  struct Location
  {
    Index cell = no_index;
    std::array<double, max_control_points> basis{};
  };

  const Space<dim> &space;
  std::vector<Location> locations;
  std::vector<bool> found;
};
} // namespace rdmood
