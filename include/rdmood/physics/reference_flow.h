#pragma once

#include <rdmood/physics/gas.h>

#include <functional>
#include <vector>

namespace rdmood
{
/// A 1D flow on a fine grid, by second-order finite volumes: a yardstick that shares nothing with
/// the finite element scheme, for cases without a solution in closed form.
class ReferenceFlow
{
public:
  struct Domain
  {
    double lower;
    double upper;
    int n_cells;
    /// If so, the coordinate is the distance from an axis.
    bool is_radial;
    /// An end that is no wall lets waves out.
    std::array<bool, 2> has_wall;

    /// A radial coordinate is then the distance from a point.
    bool is_spherical = false;
  };

  ReferenceFlow(const EquationOfState &material, const Domain &domain,
                const std::function<Primitives<1>(double)> &initial, double final_time);

  /// Linear between the cells' centres.
  Primitives<1> at(double x) const;

private:
  double face(const int i) const { return domain.lower + i * width; }
  void advance(double dt);

  Gas<1> gas;
  Domain domain;
  double width;
  std::vector<Primitives<1>> cells;
  /// Each cell's values at its two faces, half a step on.
  std::vector<std::array<Primitives<1>, 2>> traces;
};
} // namespace rdmood
