#pragma once

#include <rdmood/residual/boundary_faces.h>

namespace rdmood
{
/// With zeros for the axes that it lacks.
template <int dim>
Vector<3> in_space(const Vector<dim> &vector)
{
  Vector<3> result{};
  std::copy_n(vector.entries.begin(), dim, result.entries.begin());
  return result;
}

/// Integrals over each named boundary, with the scheme's own high-order boundary flux and the true
/// pressure. With a symmetry they are those of the revolved body, and so have no radial force.
template <int dim>
class BoundaryLoads
{
public:
  /// The length or area, the mass flow out of the domain, the integral of the pressure, and the
  /// force.
  static constexpr int n_values = 3 + dim;

  struct WallPoint
  {
    int patch;
    Position<dim> position;
    double pressure;
  };

  BoundaryLoads(const Space<dim> &space, const Gas<dim> &gas, const BoundaryFaces<dim> &boundary);

  /// Adds this rank's part to n_values sums for each name.
  void add(const FieldOf<dim> &state, double *sums) const;

  /// From a name's sums over all ranks. An axis has no area, so its mean is that along its length.
  double mean_pressure(const std::size_t name, const double *sums) const
  {
    return sums[2] / (is_axis(name) ? extents[name].axis : sums[0]);
  }

  bool has_wall(const std::size_t name) const { return extents[name].wall > 0 || is_axis(name); }
  bool has_walls() const;
  bool is_axis(const std::size_t name) const { return extents[name].off_axis == 0; }

  /// The integrals of (p - reference) n, and of its moment about `centre`: anticlockwise
  /// round z, and round each axis.
  struct Load
  {
    Vector<dim> force;
    double moment;
    Vector<3> moments{};
  };

  Load load_on(const typename BoundaryFaces<dim>::Face &face, const FieldOf<dim> &state,
               double reference, const Position<dim> &centre) const;

  /// The Lagrange points of all walls, sorted, on the root.
  std::vector<WallPoint> wall_points(const FieldOf<dim> &state) const;

  std::vector<std::string> names;

  /// A patch counts for each group that it is in.
  std::vector<std::vector<std::size_t>> names_of_patch;

private:
  State<dim> value(const typename BoundaryFaces<dim>::Face &face, int point,
                   const FieldOf<dim> &state) const;

  /// At a wall, that of the flux.
  double pressure(const typename BoundaryFaces<dim>::Face &face, int point,
                  const State<dim> &inside) const;

  /// The weight of a Lagrange point in an integral over the face.
  double weight_of(const typename BoundaryFaces<dim>::Face &face, int point) const;
  /// The mean of a vector round the axis.
  Vector<dim> net(Vector<dim> vector) const;

  /// Plane measures of a name's faces, over all ranks.
  struct Extent
  {
    double wall = 0;
    double axis = 0;
    double off_axis = 0;
  };

  const Space<dim> &space;
  Gas<dim> gas;
  const BoundaryFaces<dim> &boundary;
  Table basis;
  Table to_control;
  std::vector<double> weights;
  std::vector<Extent> extents;
};
} // namespace rdmood
