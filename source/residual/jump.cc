#include <rdmood/base/instantiate.h>
#include <rdmood/residual/jump.h>

namespace rdmood
{
namespace
{
/// Control values of a polynomial on a face, or of a row of the cell parallel to it.
template <int dim, int degree>
using Row = std::array<State<dim, Pack>, n_control_points(dim - 1, degree)>;

template <int dim, int degree, int row>
constexpr auto row_points()
{
  std::array<std::array<int, n_control_points(dim - 1, degree - row)>, dim + 1> points{};
  for (int face = 0; face <= dim; ++face)
    for (std::size_t i = 0; i < points[face].size(); ++i)
      points[face][i] = Lattice(dim, degree).row_point(face, row, static_cast<int>(i));
  return points;
}

/// A normal derivative is a difference of adjacent rows: the wide one has this degree.
template <int dim, int degree>
struct RowDifference
{
  using Wide = Row<dim, degree>;
  using Narrow = Row<dim, degree - 1>;
  static constexpr int size = n_control_points(dim - 1, degree - 1);

  static constexpr auto raised = []
  {
    std::array<std::array<int, dim>, size> points{};
    for (int i = 0; i < size; ++i)
      for (int v = 0; v < dim; ++v)
        points[i][v] = Lattice(dim - 1, degree).raised(i, v);
    return points;
  }();

  RDMOOD_INLINE static Narrow apply(const Vector<dim, Pack> &slopes, const Wide &wide,
                                    const Narrow &narrow)
  {
    Narrow derivative;
#pragma GCC unroll 4
    for (int i = 0; i < size; ++i)
    {
      derivative[i] = slopes[0] * (wide[raised[i][0]] - narrow[i]);
      for (int v = 1; v < dim; ++v)
        derivative[i] += slopes[v] * (wide[raised[i][v]] - narrow[i]);
    }
    return derivative;
  }

  RDMOOD_INLINE static void add_transposed(const Vector<dim, Pack> &slopes, const Narrow &weights,
                                           Wide &wide, Narrow &narrow)
  {
#pragma GCC unroll 4
    for (int i = 0; i < size; ++i)
      for (int v = 0; v < dim; ++v)
      {
        const State<dim, Pack> term = slopes[v] * weights[i];
        wide[raised[i][v]] += term;
        narrow[i] -= term;
      }
  }
};

/// factor times the integrals over the face of (own - other) times each basis function.
template <int dim, int degree>
RDMOOD_INLINE Row<dim, degree> tested_jump(const Pack &factor, const Row<dim, degree> &own,
                                           const Row<dim, degree> &other)
{
  Row<dim, degree> jump;
  for (std::size_t i = 0; i < jump.size(); ++i)
    jump[i] = factor * (own[i] - other[i]);
  set_product<bernstein::Tables<dim - 1, degree>::mass>(jump, jump);
  return jump;
}

template <int dim, int degree, int row>
RDMOOD_INLINE Row<dim, degree - row> read_row(const Local<dim, degree> &values, const int face)
{
  static constexpr auto points = row_points<dim, degree, row>();
  Row<dim, degree - row> result;
  for (std::size_t i = 0; i < result.size(); ++i)
    result[i] = values[points[face][i]];
  return result;
}

template <int dim, int degree, int row>
RDMOOD_INLINE void add_row(const Row<dim, degree - row> &values, const int face,
                           Local<dim, degree> &residual)
{
  static constexpr auto points = row_points<dim, degree, row>();
  for (std::size_t i = 0; i < values.size(); ++i)
    residual[points[face][i]] += values[i];
}

template <int dim, std::size_t n>
RDMOOD_INLINE auto gather_row(const Field &state, const std::array<LaneIndices, n> &points)
{
  std::array<State<dim, Pack>, n> row;
  for (std::size_t i = 0; i < n; ++i)
    row[i] = gather<dim + 2>(state.data(), points[i]);
  return row;
}

template <int dim, int degree>
RDMOOD_INLINE void add_first(const FaceBatch<dim, degree> &faces, const int face, const Pack weight,
                             const Local<dim, degree> &own, const Field &state,
                             Local<dim, degree> &residual)
{
  using Difference = RowDifference<dim, degree>;
  const auto on_face = read_row<dim, degree, 0>(own, face);
  const auto jump = tested_jump<dim, degree - 1>(
      double(degree * degree) * weight,
      Difference::apply(faces.own_slopes, on_face, read_row<dim, degree, 1>(own, face)),
      Difference::apply(faces.other_slopes, on_face, gather_row<dim>(state, faces.first_row)));

  Row<dim, degree> row_0{};
  Row<dim, degree - 1> row_1{};
  Difference::add_transposed(faces.own_slopes, jump, row_0, row_1);
  add_row<dim, degree, 0>(row_0, face, residual);
  add_row<dim, degree, 1>(row_1, face, residual);
}

template <int dim, int degree>
void add_second(const FaceBatch<dim, degree> &faces, const int face, const Pack weight,
                const Local<dim, degree> &own, const Field &state, Local<dim, degree> &residual)
{
  using Outer = RowDifference<dim, degree>;
  using Inner = RowDifference<dim, degree - 1>;
  const auto on_face = read_row<dim, degree, 0>(own, face);
  const auto curvature = [&](const auto &slopes, const auto &first, const auto &second)
  {
    return Inner::apply(slopes, Outer::apply(slopes, on_face, first),
                        Inner::apply(slopes, first, second));
  };
  constexpr double factor = degree * (degree - 1);
  const auto jump = tested_jump<dim, degree - 2>(
      factor * factor * weight,
      curvature(faces.own_slopes, read_row<dim, degree, 1>(own, face),
                read_row<dim, degree, 2>(own, face)),
      curvature(faces.other_slopes, gather_row<dim>(state, faces.first_row),
                gather_row<dim>(state, faces.second_row)));

  Row<dim, degree - 1> slope_0{};
  Row<dim, degree - 2> slope_1{};
  Inner::add_transposed(faces.own_slopes, jump, slope_0, slope_1);
  Row<dim, degree> row_0{};
  Row<dim, degree - 1> row_1{};
  Row<dim, degree - 2> row_2{};
  Outer::add_transposed(faces.own_slopes, slope_0, row_0, row_1);
  Inner::add_transposed(faces.own_slopes, slope_1, row_1, row_2);
  add_row<dim, degree, 0>(row_0, face, residual);
  add_row<dim, degree, 1>(row_1, face, residual);
  add_row<dim, degree, 2>(row_2, face, residual);
}
} // namespace

template <int dim, int degree>
void Jump<dim, degree>::add(const CellBatch<dim, degree> &cells,
                            const FaceBatches<dim, degree> &faces, const Local<dim, degree> &own,
                            const Field &state, const FlowValues<dim> &base,
                            Local<dim, degree> &residual) const
{
  std::array<Pack, dim + 1> speeds;
  for (int v = 0; v <= dim; ++v)
    speeds[v] = gather(base.wave_speeds.data(), cells.points[v]);

#pragma GCC unroll 3
  for (int face = 0; face <= dim; ++face)
  {
    const Pack weight = faces[face].measure * larger(speeds[face_vertex(dim, face, 0)],
                                                     speeds[face_vertex(dim, face, dim - 1)]);
    add_first(faces[face], face, settings.theta_1 * weight, own, state, residual);
    if constexpr (degree > 1)
      if (settings.theta_2 != 0)
        add_second(faces[face], face, settings.theta_2 * weight, own, state, residual);
  }
}

RDMOOD_INSTANTIATE(Jump);
} // namespace rdmood
