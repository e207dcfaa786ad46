#pragma once

#include <rdmood/space/space.h>

namespace rdmood
{
/// The derivative of each conserved variable along each axis.
template <int dim>
struct Gradient
{
  std::array<RecordOf<dim>, dim> along;

  RecordOf<dim> operator()(const Vector<dim> &direction) const
  {
    RecordOf<dim> sum = direction[0] * along[0];
    for (int d = 1; d < dim; ++d)
      sum += direction[d] * along[d];
    return sum;
  }

  void add(const double factor, const Gradient &other)
  {
    for (int d = 0; d < dim; ++d)
      along[d] += factor * other.along[d];
  }
};

/// The derivatives of a candidate that the smoothness tests compare. Few cells are ever tested, so
/// they are computed on demand.
template <int dim, int degree>
class CellGradients
{
public:
  using AtVertices = std::array<Gradient<dim>, dim + 1>;

  explicit CellGradients(const Space<dim> &space);

  /// Call this whenever the candidate has changed.
  void set_state(const FieldOf<dim> &candidate)
  {
    state = candidate.data();
    ++round;
  }

  /// The mean gradient of any cell, ghosts too.
  const Gradient<dim> &mean(const Index cell)
  {
    if (computed_in[cell] != round)
      compute_mean(cell);
    return means[cell];
  }

  /// The linear part of the gradient at each vertex of a cell, less its mean. Degree 1 has none,
  /// and recovers one from the cells around; that is not possible for ghosts.
  AtVertices variation(Index cell);

  /// How large rounding alone might make a cell's derivatives of this order.
  RecordOf<dim> noise(Index cell, int order) const;

  /// Whether cells surround a vertex of an own cell. If not, a test would see just one side.
  bool is_surrounded(const Index vertex) const { return !on_boundary[vertex]; }

  /// Of a cell's barycentric coordinates.
  const std::array<Vector<dim>, dim + 1> &slopes(const Index cell) const
  {
    return cell_slopes[cell];
  }

  const Space<dim> &space;

private:
  void compute_mean(Index cell);

  const RecordOf<dim> *state = nullptr;
  std::vector<std::array<Vector<dim>, dim + 1>> cell_slopes;
  std::vector<bool> on_boundary;
  std::vector<Gradient<dim>> means;
  std::vector<std::uint64_t> computed_in;
  std::uint64_t round = 0;
};
} // namespace rdmood
