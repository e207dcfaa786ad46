#include <rdmood/base/instantiate.h>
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

  std::array<Range, n_directions> bounds;
  bounds.fill({filled(infinity), filled(-infinity)});
  for (const Corner &corner : gradients.space.mesh.connectivity.around(vertex))
  {
    const Gradient<dim> &mean = gradients.mean(corner.cell);
    for (int d = 0; d < n_directions; ++d)
    {
      const Record derivative = mean(directions[d]);
      bounds[d].include({derivative, derivative});
    }
  }

  Record width{};
  Record excess{};
  for (int d = 0; d < n_directions; ++d)
  {
    const Record derivative = gradient(directions[d]);
    width = larger(width, bounds[d].high - bounds[d].low);
    excess = larger(excess, larger(derivative - bounds[d].high, bounds[d].low - derivative));
  }
  for (int c = 0; c < dim + 2; ++c)
    if ((slots >> c & 1U) != 0 && !(excess[c] <= slack * width[c]))
      return false;
  return true;
}

/// Looks at the hull of the mean gradients of one variable from the gradient under test.
template <int degree>
bool within_hull(CellGradients<2, degree> &gradients, const Index vertex,
                 const Gradient<2> &gradient, const int slot, const double slack)
{
  const auto around = gradients.space.mesh.connectivity.around(vertex);
  const auto offset = [&](const Corner &corner)
  {
    const Gradient<2> &mean = gradients.mean(corner.cell);
    return Vector<2>{{mean.along[0][slot] - gradient.along[0][slot],
                      mean.along[1][slot] - gradient.along[1][slot]}};
  };

  // It is outside if some point has all others on its left, or straight ahead.
  bool is_outside = false;
  for (const Corner &first : around)
  {
    const Vector<2> a = offset(first);
    is_outside =
        is_outside || std::all_of(around.begin(), around.end(),
                                  [&](const Corner &second)
                                  {
                                    const Vector<2> b = offset(second);
                                    const double left = a[0] * b[1];
                                    const double right = a[1] * b[0];
                                    return left > right || (left == right && dot(a, b) > 0);
                                  });
  }
  if (!is_outside)
    return true;

  double diameter = 0;
  double distance = std::numeric_limits<double>::infinity();
  for (const Corner *first = around.begin(); first != around.end(); ++first)
    for (const Corner *second = first + 1; second != around.end(); ++second)
    {
      const Vector<2> a = offset(*first);
      const Vector<2> side = offset(*second) - a;
      const double length = dot(side, side);
      const Vector<2> nearest =
          a + (length > 0 ? std::clamp(-dot(a, side) / length, 0., 1.) : 0.) * side;
      diameter = std::max(diameter, length);
      distance = std::min(distance, dot(nearest, nearest));
    }
  return distance <= slack * slack * diameter;
}

template <int dim, int degree>
bool within_bounds(CellGradients<dim, degree> &gradients, const DetectorSettings &settings,
                   const Index cell, const Index vertex, const Gradient<dim> &gradient,
                   const Slots slots)
{
  // The normals' bounds hold the hull, and on intervals they are the hull.
  if constexpr (dim == 2)
    if (settings.gradient_bounds == GradientBounds::convex_hull)
    {
      for (int c = 0; c < dim + 2; ++c)
        if ((slots >> c & 1U) != 0 &&
            !within_hull(gradients, vertex, gradient, c, settings.gradient_slack))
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

RDMOOD_INSTANTIATE(LinearisedTest);
} // namespace rdmood
