#include <rdmood/base/detail/rounding.h>
#include <rdmood/mood/cell_gradients.h>

namespace rdmood
{
namespace
{
/// Row 0 gives the mean of a polynomial. Row 1 + v gives its mean gradient times the way from
/// the centre to vertex v.
constexpr Table linear_part(const int dim, const int degree)
{
  const Lattice lattice(dim, degree);
  Table table{dim + 2, lattice.size};
  for (int i = 0; i < lattice.size; ++i)
    table(0, i) = 1. / lattice.size;
  for (int v = 0; v <= dim && degree > 0; ++v)
    for (int w = 0; w <= dim; ++w)
    {
      const Table partial = bernstein::partial(dim, degree, w);
      for (int j = 0; j < partial.rows; ++j)
        for (int i = 0; i < lattice.size; ++i)
          table(1 + v, i) += ((v == w ? 1 : 0) - 1. / (dim + 1)) * partial(j, i) / partial.rows;
    }
  return table;
}

template <int dim, int degree>
constexpr Table linear_parts = linear_part(dim, degree);

// One constant for each table, since Clang limits the work that goes into a constant.
template <int dim, int degree, int vertex>
constexpr Table edge_derivative = linear_parts<dim, degree - 1>
    *bernstein::Tables<dim, degree>::template derivative<std::min(vertex, dim)>;

template <int dim, int degree>
constexpr std::array<Table, max_dim> edge_derivatives{edge_derivative<dim, degree, 1>,
                                                      edge_derivative<dim, degree, 2>,
                                                      edge_derivative<dim, degree, 3>};

/// One row of the gradient's linear part.
template <int dim, int degree>
RDMOOD_INLINE Gradient<dim> gradient_part(const int row, const RecordOf<dim> *state,
                                          const Index *points,
                                          const std::array<Vector<dim>, dim + 1> &slopes)
{
  constexpr int size = n_control_points(dim, degree);
  Gradient<dim> gradient{};
#pragma GCC unroll 3
  for (int edge = 0; edge < dim; ++edge)
  {
    RecordOf<dim> derivative{};
#pragma GCC unroll 20
    for (int i = 0; i < size; ++i)
      if (edge_derivatives<dim, degree>[edge](row, i) != 0)
        derivative += edge_derivatives<dim, degree>[edge](row, i) * state[points[i]];
    for (int d = 0; d < dim; ++d)
      gradient.along[d] += slopes[1 + edge][d] * derivative;
  }
  return gradient;
}
} // namespace

template <int dim, int degree>
CellGradients<dim, degree>::CellGradients(const Space<dim> &space)
    : space(space), cell_slopes(space.mesh.cells.size()),
      on_boundary(space.mesh.connectivity.n_vertices(), false), means(cell_slopes.size()),
      computed_in(cell_slopes.size(), 0)
{
  for (Index c = 0; c < cell_slopes.size(); ++c)
  {
    const MeshCell<dim> &cell = space.mesh.cells[c];
    const CellGeometry<dim> geometry(cell);
    for (int v = 0; v <= dim; ++v)
    {
      cell_slopes[c][v] = geometry.gradient(v);
      for (int w = 0; w < dim && cell.patches[v] != no_patch; ++w)
        on_boundary[space.mesh.connectivity.vertices(c)[face_vertex(dim, v, w)]] = true;
    }
  }
}

template <int dim, int degree>
void CellGradients<dim, degree>::compute_mean(const Index cell)
{
  means[cell] = gradient_part<dim, degree>(0, state, space.points(cell), cell_slopes[cell]);
  computed_in[cell] = round;
}

template <int dim, int degree>
typename CellGradients<dim, degree>::AtVertices
CellGradients<dim, degree>::variation(const Index cell)
{
  AtVertices result{};
#pragma GCC unroll 4
  for (int v = 0; v <= dim; ++v)
    if constexpr (degree > 1)
      result[v] = gradient_part<dim, degree>(1 + v, state, space.points(cell), cell_slopes[cell]);
    else
    {
      const auto around = space.mesh.connectivity.around(space.mesh.connectivity.vertices(cell)[v]);
      Gradient<dim> recovered{};
      for (const Corner &corner : around)
        recovered.add(1. / around.size(), mean(corner.cell));
      for (int w = 0; w <= dim; ++w)
        result[w].add((v == w ? 1 : 0) - 1. / (dim + 1), recovered);
    }
  return result;
}

template <int dim, int degree>
RecordOf<dim> CellGradients<dim, degree>::noise(const Index cell, const int order) const
{
  RecordOf<dim> size{};
  double square = 0;
  for (int v = 0; v <= dim; ++v)
  {
    size = larger(size, state[space.points(cell)[v]]);
    square = std::max(square, dot(cell_slopes[cell][v], cell_slopes[cell][v]));
  }
  for (int d = 1; d <= dim; ++d)
    size[d] = std::sqrt(size[0] * size[dim + 1]);
  return rounding_share * (order == 1 ? std::sqrt(square) : square) * size;
}

RDMOOD_INSTANTIATE_ALL(CellGradients);
} // namespace rdmood
