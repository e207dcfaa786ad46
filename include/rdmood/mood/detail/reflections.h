#pragma once

#include <rdmood/mood/cell_gradients.h>
#include <rdmood/mood/detail/ranges.h>
#include <rdmood/residual/boundary_faces.h>
#include <rdmood/space/exchange.h>

#include <numeric>

namespace rdmood
{
/// A shock that leaves a wall rings, and no smoothness test can see across the wall. These rules
/// deny such ripples their pardon.
template <int dim, int degree>
class ReflectionRules
{
public:
  /// On all ranks. They are off unless `is_used`.
  ReflectionRules(const Space<dim> &space, const BoundaryFaces<dim> &boundary, const bool is_used)
      : space(space), is_on_wall(space.n_active, false), is_near_wall(space.mesh.n_owned, false)
  {
    FieldOf<dim> marks = space.make_field();
    for (const auto &face : boundary.faces)
      for (int v = 0;
           is_used && v < dim && boundary.type(face) == BoundaryType::wall && !face.is_on_axis; ++v)
        marks[face.points[v]][0] = 1;
    const auto is_marked = [&](const Index point) { return marks[point][0] > 0; };
    for (int layer = 0; layer < n_layers; ++layer)
    {
      ExchangeOf<dim>(space.halo_plan, space.communicator).sum(marks);
      for (Index point = 0; layer == 0 && point < space.n_active; ++point)
        is_on_wall[point] = is_marked(point);
      for (Index cell = 0; cell < space.mesh.n_owned; ++cell)
        is_near_wall[cell] =
            std::any_of(space.points(cell), space.points(cell) + dim + 1, is_marked);
      for (Index cell = 0; cell < space.mesh.n_owned; ++cell)
        for (int v = 0; v <= dim && is_near_wall[cell]; ++v)
          marks[space.points(cell)[v]][0] = 1;
    }
  }

  /// As in Detector.
  void set_amplitude(const double amplitude)
  {
    least_jump = std::min(strong_jump, share_of_amplitude * amplitude);
  }

  /// For a cell near a wall, in the gas that a reflected shock has just brought to rest: if it is
  /// beside a demoted one, or its slope steepens towards the wall. A smooth peak is flat there.
  [[gnu::noinline]] bool denies_pardon(CellGradients<dim, degree> &gradients, const Index cell,
                                       const RecordOf<dim> *primitives, const RangeOf<dim> &bounds,
                                       const Slots slots, const bool is_beside_demoted) const
  {
    // On a line, no flow runs along a wall.
    if (!is_near_wall[cell] || (dim > 1 && !is_behind_reflection(cell, primitives, bounds)))
      return false;
    if (is_beside_demoted)
      return true;
    const auto square = [](const Gradient<dim> &of) {
      return std::inner_product(of.along.begin(), of.along.end(), of.along.begin(),
                                RecordOf<dim>{});
    };
    for (int v = 0; v <= dim; ++v)
      if (is_on_wall[space.points(cell)[v]])
      {
        Gradient<dim> at_wall = gradients.variation(cell)[v];
        at_wall.add(1., gradients.mean(cell));
        RecordOf<dim> steepest = gradients.noise(cell, 1) * gradients.noise(cell, 1);
        for (const Corner &corner :
             space.mesh.connectivity.around(space.mesh.connectivity.vertices(cell)[v]))
          steepest = larger(steepest, square(gradients.mean(corner.cell)));
        if ((positive_slots(square(at_wall) - most_steepening * most_steepening * steepest) &
             slots) != 0)
          return true;
      }
    return false;
  }

private:
  bool is_behind_reflection(const Index cell, const RecordOf<dim> *primitives,
                            const RangeOf<dim> &bounds) const
  {
    Primitives<dim> mean{};
    for (int v = 0; v <= dim; ++v)
      mean += 1. / (dim + 1) * to_vector<dim + 2>(primitives[space.points(cell)[v]]);
    const double low = bounds.low[dim + 1];
    const double high = bounds.high[dim + 1];
    return low <= (1 - least_jump) * high && 2 * mean[dim + 1] >= low + high &&
           mean[0] * dot(vector_part(mean), vector_part(mean)) <= most_ram_share * mean[dim + 1];
  }

  static constexpr int n_layers = 2;
  /// A shock is this much of the pressure, or most of all that varies in the flow. Less would take
  /// the smooth flow round a coarse body for one.
  static constexpr double strong_jump = 0.3;
  static constexpr double share_of_amplitude = 0.75;
  /// Of the pressure, for gas at rest: about Mach 0.25. Behind a shock along the wall it is far
  /// more.
  static constexpr double most_ram_share = 0.1;
  /// Degree 1 recovers only half of it, from one side.
  static constexpr double most_steepening = degree > 1 ? 1.25 : 1.125;

  const Space<dim> &space;
  double least_jump = strong_jump;
  /// For each point, and for each cell.
  std::vector<bool> is_on_wall;
  std::vector<bool> is_near_wall;
};
} // namespace rdmood
