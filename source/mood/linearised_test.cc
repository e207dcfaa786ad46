#include <rdmood/mood/convex_hull.h>
#include <rdmood/mood/linearised_test.h>

#include <limits>

namespace rdmood
{
namespace
{
template <int dim, int degree>
bool within_normal_bounds(CellGradients<dim, degree> &gradients, const Index cell,
                          const Index vertex, const Gradient<dim> &gradient, const Slots slots,
                          const double slack)
{
  constexpr int n_directions = dim == 1 ? 1 : dim + 1;
  constexpr double infinity = std::numeric_limits<double>::infinity();
  const auto &directions = gradients.slopes(cell);

  std::array<RangeOf<dim>, n_directions> bounds;
  bounds.fill({filled<dim>(infinity), filled<dim>(-infinity)});
  for (const Corner &corner : gradients.space.mesh.connectivity.around(vertex))
  {
    const Gradient<dim> &mean = gradients.mean(corner.cell);
    for (int d = 0; d < n_directions; ++d)
    {
      const RecordOf<dim> derivative = mean(directions[d]);
      bounds[d].include({derivative, derivative});
    }
  }

  RecordOf<dim> width{};
  RecordOf<dim> excess{};
  for (int d = 0; d < n_directions; ++d)
  {
    const RecordOf<dim> derivative = gradient(directions[d]);
    width = larger(width, bounds[d].high - bounds[d].low);
    excess = larger(excess, larger(derivative - bounds[d].high, bounds[d].low - derivative));
  }
  // The directions are slopes, so these derivatives have the size of second ones.
  return (positive_slots(slack * width + gradients.noise(cell, 2) - excess) & slots) == slots;
}

/// Looks at the hull of the mean gradients of one variable from the gradient under test.
template <int dim, int degree>
bool within_hull(CellGradients<dim, degree> &gradients, const Index vertex,
                 const Gradient<dim> &gradient, const int slot, const double slack,
                 const double noise)
{
  const auto around = gradients.space.mesh.connectivity.around(vertex);
  const auto offset = [&](const int i)
  {
    const Gradient<dim> &mean = gradients.mean(around.begin()[i].cell);
    Vector<dim> difference;
    for (int d = 0; d < dim; ++d)
      difference[d] = mean.along[d][slot] - gradient.along[d][slot];
    return difference;
  };
  return is_near_hull<dim>(around.size(), offset, slack, noise);
}

template <int dim, int degree>
bool within_bounds(CellGradients<dim, degree> &gradients, const DetectorSettings &settings,
                   const Index cell, const Index vertex, const Gradient<dim> &gradient,
                   const Slots slots)
{
  // The normals' bounds hold the hull, and on intervals they are the hull.
  if constexpr (dim > 1)
    if (settings.gradient_bounds == GradientBounds::convex_hull)
    {
      for (int c = 0; c < dim + 2; ++c)
        if ((slots >> c & 1U) != 0 &&
            !within_hull(gradients, vertex, gradient, c, settings.gradient_slack,
                         gradients.noise(cell, 1)[c]))
          return false;
      return true;
    }
  return within_normal_bounds(gradients, cell, vertex, gradient, slots, settings.gradient_slack);
}
} // namespace

template <int dim, int degree>
bool LinearisedTest<dim, degree>::is_smooth(CellGradients<dim, degree> &gradients,
                                            const DetectorSettings &settings, const Index cell,
                                            const Slots slots)
{
  auto at_vertices = gradients.variation(cell);
  bool tested = false;
  for (int v = 0; v <= dim; ++v)
  {
    const Index vertex = gradients.space.mesh.connectivity.vertices(cell)[v];
    if (!gradients.is_surrounded(vertex))
      continue;
    at_vertices[v].add(1., gradients.mean(cell));
    if (!within_bounds(gradients, settings, cell, vertex, at_vertices[v], slots))
      return false;
    tested = true;
  }
  return tested;
}

RDMOOD_INSTANTIATE_ALL(LinearisedTest);
} // namespace rdmood
