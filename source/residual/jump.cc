#include <rdmood/residual/jump.h>

namespace rdmood
{
namespace
{
/// One variable's control values on a face, or in a row of the cell parallel to it.
template <int dim, int degree>
using Row = std::array<Pack, n_control_points(dim - 1, degree)>;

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
#pragma GCC unroll 10
    for (int i = 0; i < size; ++i)
    {
      derivative[i] = slopes[0] * (wide[raised[i][0]] - narrow[i]);
#pragma GCC unroll 2
      for (int v = 1; v < dim; ++v)
        derivative[i] += slopes[v] * (wide[raised[i][v]] - narrow[i]);
    }
    return derivative;
  }

  RDMOOD_INLINE static void add_transposed(const Vector<dim, Pack> &slopes, const Narrow &weights,
                                           Wide &wide, Narrow &narrow)
  {
    Pack total = slopes[0];
    for (int v = 1; v < dim; ++v)
      total += slopes[v];
#pragma GCC unroll 10
    for (int i = 0; i < size; ++i)
    {
#pragma GCC unroll 3
      for (int v = 0; v < dim; ++v)
        wide[raised[i][v]] += slopes[v] * weights[i];
      narrow[i] -= total * weights[i];
    }
  }
};

/// factor times the integrals over the face of (own - other) times each basis function.
template <int dim, int degree>
RDMOOD_INLINE Row<dim, degree> tested_jump(const Pack &factor, const Row<dim, degree> &own,
                                           const Row<dim, degree> &other)
{
  constexpr int size = n_control_points(dim - 1, degree);
  Row<dim, degree> tested{};
#pragma GCC unroll 10
  for (int j = 0; j < size; ++j)
  {
    const Pack jump = factor * (own[j] - other[j]);
#pragma GCC unroll 10
    for (int i = 0; i < size; ++i)
      tested[i] += bernstein::Tables<dim - 1, degree>::mass(i, j) * jump;
  }
  return tested;
}

/// Row `row` of the cell's control points, counted from a face.
template <int dim, int degree, int face, int row>
struct CellRow
{
  static constexpr int size = n_control_points(dim - 1, degree - row);
  static constexpr auto points = []
  {
    std::array<int, size> numbers{};
    for (int i = 0; i < size; ++i)
      numbers[i] = Lattice(dim, degree).row_point(face, row, i);
    return numbers;
  }();

  RDMOOD_INLINE static Row<dim, degree - row> read(const Local<dim, degree> &values, const int c)
  {
    Row<dim, degree - row> result;
#pragma GCC unroll 10
    for (int i = 0; i < size; ++i)
      result[i] = values[points[i]][c];
    return result;
  }

  RDMOOD_INLINE static void write(const Row<dim, degree - row> &row_values, const int c,
                                  Local<dim, degree> &values)
  {
#pragma GCC unroll 10
    for (int i = 0; i < size; ++i)
      values[points[i]][c] = row_values[i];
  }
};

/// A row of the neighbour, for each variable.
template <int dim, std::size_t n>
RDMOOD_INLINE void gather_row(const RecordOf<dim> *state, const std::array<LaneIndices, n> &points,
                              std::array<std::array<Pack, n>, dim + 2> &rows)
{
#pragma GCC unroll 10
  for (std::size_t i = 0; i < n; ++i)
  {
    const State<dim, Pack> u = gather<dim + 2>(state, points[i]);
    for (int c = 0; c < dim + 2; ++c)
      rows[c][i] = u[c];
  }
}

/// The weights include the factors that the derivatives of Bernstein polynomials bring.
template <int dim, int degree, int face, bool with_second>
RDMOOD_INLINE void add_face(const FaceBatch<dim, degree> &faces, const Pack &first_weight,
                            const Pack &second_weight, const Local<dim, degree> &own,
                            const RecordOf<dim> *state, Local<dim, degree> &residual)
{
  using Outer = RowDifference<dim, degree>;
  using Row0 = CellRow<dim, degree, face, 0>;
  using Row1 = CellRow<dim, degree, face, 1>;
  std::array<Row<dim, degree - 1>, dim + 2> other_1;
  std::array<Row<dim, with_second ? degree - 2 : 0>, dim + 2> other_2;
  gather_row<dim>(state, faces.first_row, other_1);
  if constexpr (with_second)
    gather_row<dim>(state, faces.second_row, other_2);

#pragma GCC unroll 1
  for (int c = 0; c < dim + 2; ++c)
  {
    const auto own_0 = Row0::read(own, c);
    const auto own_1 = Row1::read(own, c);
    const auto own_slope = Outer::apply(faces.own_slopes, own_0, own_1);
    const auto other_slope = Outer::apply(faces.other_slopes, own_0, other_1[c]);
    auto tested = tested_jump<dim, degree - 1>(first_weight, own_slope, other_slope);
    auto residual_1 = Row1::read(residual, c);

    if constexpr (with_second)
    {
      using Inner = RowDifference<dim, degree - 1>;
      using Row2 = CellRow<dim, degree, face, 2>;
      const auto curvature =
          [](const auto &slopes, const auto &slope, const auto &first, const auto &second)
      { return Inner::apply(slopes, slope, Inner::apply(slopes, first, second)); };
      const auto tested_2 = tested_jump<dim, degree - 2>(
          second_weight, curvature(faces.own_slopes, own_slope, own_1, Row2::read(own, c)),
          curvature(faces.other_slopes, other_slope, other_1[c], other_2[c]));

      Row<dim, degree - 2> inner{};
      auto residual_2 = Row2::read(residual, c);
      Inner::add_transposed(faces.own_slopes, tested_2, tested, inner);
      Inner::add_transposed(faces.own_slopes, inner, residual_1, residual_2);
      Row2::write(residual_2, c, residual);
    }

    auto residual_0 = Row0::read(residual, c);
    Outer::add_transposed(faces.own_slopes, tested, residual_0, residual_1);
    Row0::write(residual_0, c, residual);
    Row1::write(residual_1, c, residual);
  }
}

template <int dim, int degree, bool with_second, int... face>
void add_faces(const ResidualSettings &settings, const CellBatch<dim, degree> &cells,
               const FaceBatches<dim, degree> &faces, const Local<dim, degree> &own,
               const FieldOf<dim> &state, const FlowValues<dim> &base, Local<dim, degree> &residual,
               std::integer_sequence<int, face...> /*faces*/)
{
  const std::array<Pack, dim + 1> speeds{gather(base.wave_speeds.data(), cells.points[face])...};
  std::array<Pack, dim + 1> weights;
#pragma GCC unroll 4
  for (int f = 0; f <= dim; ++f)
  {
    Pack speed = speeds[face_vertex(dim, f, 0)];
    for (int v = 1; v < dim; ++v)
      speed = larger(speed, speeds[face_vertex(dim, f, v)]);
    weights[f] = faces[f].measure * speed;
  }
  const double first = settings.theta_1 * degree * degree;
  const double second = settings.theta_2 * degree * degree * (degree - 1) * (degree - 1);
  const RecordOf<dim> *values = state.data();
  (add_face<dim, degree, face, with_second>(faces[face], first * weights[face],
                                            second * weights[face], own, values, residual),
   ...);
}
} // namespace

template <int dim, int degree>
void Jump<dim, degree>::add(const CellBatch<dim, degree> &cells,
                            const FaceBatches<dim, degree> &faces, const Local<dim, degree> &own,
                            const FieldOf<dim> &state, const FlowValues<dim> &base,
                            Local<dim, degree> &residual) const
{
  constexpr auto all = std::make_integer_sequence<int, dim + 1>();
  constexpr bool has_curvature = degree > 1;
  if (settings.theta_2 != 0)
    add_faces<dim, degree, has_curvature>(settings, cells, faces, own, state, base, residual, all);
  else
    add_faces<dim, degree, false>(settings, cells, faces, own, state, base, residual, all);
}

RDMOOD_INSTANTIATE_ALL(Jump);
} // namespace rdmood
