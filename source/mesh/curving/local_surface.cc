#include <rdmood/mesh/curving/local_surface.h>

#include <tuple>

namespace rdmood
{
namespace
{
/// Givens rotations keep the equations so far as a triangular system.
template <int n>
class LeastSquares
{
public:
  void add(Vector<n> row, double value)
  {
    for (int i = 0; i < n; ++i)
      if (row[i] != 0)
      {
        const double length = std::hypot(rows[i][i], row[i]);
        const double cosine = rows[i][i] / length;
        const double sine = row[i] / length;
        std::tie(rows[i], row) =
            std::pair(cosine * rows[i] + sine * row, cosine * row - sine * rows[i]);
        std::tie(values[i], value) =
            std::pair(cosine * values[i] + sine * value, cosine * value - sine * values[i]);
        row[i] = 0;
      }
  }

  Vector<n> solve() const
  {
    Vector<n> solution{};
    for (int i = n - 1; i >= 0; --i)
      solution[i] = (values[i] - dot(rows[i], solution)) / rows[i][i];
    return solution;
  }

private:
  std::array<Vector<n>, n> rows{};
  Vector<n> values{};
};
} // namespace

LocalSurface::LocalSurface(const Position<3> &origin, const Vector<3> &normal,
                           const std::vector<Sample> &samples)
    : origin(origin)
{
  const auto mean_product = [&](const Vector<3> &a, const Vector<3> &b)
  {
    double sum = 0;
    for (const Sample &sample : samples)
      sum += dot(a, sample.position - origin) * dot(b, sample.position - origin);
    return sum / samples.size();
  };
  axes[0] = cross(normal, std::abs(normal[0]) < 0.6 ? Vector<3>{{1, 0, 0}} : Vector<3>{{0, 1, 0}});
  axes[1] = cross(normal, axes[0]);
  axes[1] -= mean_product(axes[0], axes[1]) / mean_product(axes[0], axes[0]) * axes[0];
  axes[2] = normal;
  const double least_height = 1e-9 * std::sqrt(mean_product(axes[0], axes[0]));
  for (Vector<3> &axis : axes)
    axis = 1 / std::max(std::sqrt(mean_product(axis, axis)), least_height) * axis;

  LeastSquares<n_terms> fit;
  for (const Sample &sample : samples)
  {
    const Vector<3> x = local(sample.position);
    fit.add(sample.weight * terms(x), sample.weight * x[2]);
  }

  // Where the samples leave a choice, the plane comes first, then the quadric.
  for (int term = 3; term < n_terms; ++term)
  {
    Vector<n_terms> row{};
    row[term] = term < 6 ? 1e-7 : term < 15 ? 1e-4 : 1e-5;
    fit.add(row, 0);
  }
  coefficients = fit.solve();
}

Vector<3> LocalSurface::local(const Position<3> &point) const
{
  return {
      {dot(axes[0], point - origin), dot(axes[1], point - origin), dot(axes[2], point - origin)}};
}

Vector<LocalSurface::n_terms> LocalSurface::terms(const Vector<3> &x)
{
  // With these factors, the coefficients' sum of squares does not depend on the axes' direction.
  const auto [u, v, w] = x.entries;
  const double r2 = std::sqrt(2.);
  const double r3 = std::sqrt(3.);
  return {{1, u, v, u * u, r2 * u * v, v * v, u * u * u, r3 * u * u * v, r3 * u * v * v, v * v * v,
           u * u * u * u, 2 * u * u * u * v, r2 * r3 * u * u * v * v, 2 * u * v * v * v,
           v * v * v * v, u * w, v * w, w * w}};
}

Vector<3> LocalSurface::offset(const Position<3> &point) const
{
  // The height solves a w^2 - b w + c = 0.
  const Vector<3> x = local(point);
  const double a = coefficients[17];
  const double b = 1 - coefficients[15] * x[0] - coefficients[16] * x[1];
  const double c = dot(coefficients, terms({{x[0], x[1], 0}}));
  const double root = b * b - 4 * a * c;
  if (!(b > 0 && root > 0))
    return {};
  return (2 * c / (b + std::sqrt(root)) - x[2]) / dot(axes[2], axes[2]) * axes[2];
}
} // namespace rdmood
