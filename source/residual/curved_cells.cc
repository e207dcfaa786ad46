#include <rdmood/base/instantiate.h>
#include <rdmood/residual/curved_cells.h>
#include <rdmood/space/mapped_rule.h>

namespace rdmood
{
namespace
{
/// A cell's operators by quadrature. Those for the flux take its control values along each axis.
template <int dim>
struct Operators
{
  Operators(const CellMap<dim> &map, const Lattice &lattice,
            const std::vector<QuadraturePoint> &reference)
      : mass_defect{lattice.size, lattice.size}
  {
    weak.fill(mass_defect);
    predictor.fill(mass_defect);
    const std::vector<QuadraturePoint> rule = mapped_rule(reference, map, lattice.size);
    std::array<double, max_control_points> lumped{};
    for (const QuadraturePoint &point : rule)
      for (int i = 0; i < lattice.size; ++i)
        lumped[i] += map.chord.measure * point.weight * point.basis[i];

    for (const QuadraturePoint &point : rule)
    {
      const double weight = map.chord.measure * point.weight;
      for (int i = 0; i < lattice.size; ++i)
        for (int j = 0; j < lattice.size; ++j)
          mass_defect(i, j) += weight * point.basis[i] * ((i == j ? 1 : 0) - point.basis[j]);
      for (int d = 0; d < dim; ++d)
      {
        Vector<dim> axis{};
        axis[d] = 1;
        const auto path = map.line(point.coordinates, axis);
        for (int i = 0; i < lattice.size; ++i)
        {
          const double slope = bernstein::value(lattice[i], path).first;
          for (int j = 0; j < lattice.size; ++j)
          {
            weak[d](i, j) -= weight * slope * point.basis[j];
            predictor[d](j, i) += lumped[j] * point.projection[j] * slope;
          }
        }
      }
    }
  }

  /// Convex levels use the chord of a bent inner face. So that a uniform flow balances beside
  /// them, the face's mean flux is shared out here as the chord would.
  void share_like_chord(const CellMap<dim> &map, const Lattice &lattice, const int face,
                        const std::vector<QuadraturePoint> &face_rule)
  {
    static_assert(dim <= 2, "A bent face of a tetrahedron does not have its chord's area.");
    const int n = n_control_points(dim - 1, lattice.degree);
    for (const QuadraturePoint &point : face_rule)
    {
      const Vector<dim> excess =
          area_vector(map.geometry(on_face(dim, face, point.coordinates)), face) -
          area_vector(map.chord, face);
      for (int i = 0; i < n; ++i)
        for (int j = 0; j < n; ++j)
          for (int d = 0; d < dim; ++d)
            weak[d](lattice.row_point(face, 0, i), lattice.row_point(face, 0, j)) +=
                point.weight * point.basis[i] * excess[d] / n;
    }
  }

  std::array<Table, dim> weak;
  std::array<Table, dim> predictor;
  Table mass_defect;
};

/// The transpose of (curved - straight) * right. Table's own products would round small entries.
template <typename Matrix>
void set_difference(const Table &curved, const Table &straight, const Table &right, Matrix &result)
{
  for (int j = 0; j < curved.rows; ++j)
    for (int i = 0; i < curved.rows; ++i)
    {
      result[j][i] = 0;
      for (int k = 0; k < curved.rows; ++k)
        result[j][i] += (curved(i, k) - straight(i, k)) * right(k, j);
    }
}
} // namespace

template <int dim, int degree>
CurvedCells<dim, degree>::CurvedCells(const Space<dim> &space, const Gas<dim> &gas) : gas(gas)
{
  const std::vector<QuadraturePoint> rule = simplex_rule(dim, degree, shape_order);
  const std::vector<QuadraturePoint> face_rule = simplex_rule(dim - 1, degree, shape_order);
  const Table &to_control = bernstein::Tables<dim, degree>::to_control;
  for (Index c = 0; c < space.mesh.n_owned; ++c)
  {
    if (!space.mesh.is_curved(c))
      continue;
    const CellMap<dim> map = space.mesh.map(c);
    const Operators<dim> straight(CellMap<dim>(map.cell), space.lattice, rule);
    Operators<dim> curved(map, space.lattice, rule);
    for (int face = 0; face <= dim; ++face)
      if (map.cell.patches[face] == no_patch)
        curved.share_like_chord(map, space.lattice, face, face_rule);

    Cell &cell = table.add(c);
    std::copy_n(space.points(c), size, cell.points.begin());
    for (int d = 0; d < dim; ++d)
    {
      set_difference(curved.weak[d], straight.weak[d], to_control, cell.weak[d]);
      set_difference(curved.predictor[d], straight.predictor[d], to_control, cell.predictor[d]);
    }
    set_difference(curved.mass_defect, straight.mass_defect, identity(size), cell.mass_defect);
  }
}

template <int dim, int degree>
std::array<typename CurvedCells<dim, degree>::Values, dim>
CurvedCells<dim, degree>::fluxes(const Cell &cell, const Field &state) const
{
  constexpr const Table &to_lagrange = bernstein::Tables<dim, degree>::to_lagrange;
  std::array<Values, dim> along;
#pragma GCC unroll 10
  for (int i = 0; i < size; ++i)
  {
    Record u{};
#pragma GCC unroll 10
    for (int j = 0; j < size; ++j)
      if (to_lagrange(i, j) != 0)
        u += to_lagrange(i, j) * state[cell.points[j]];
    const Primitives<dim> w = gas.primitives(to_vector<dim + 2>(u));
    for (int d = 0; d < dim; ++d)
    {
      Record work{};
      work[1 + d] = 1;
      work[dim + 1] = w[1 + d];
      along[d][i] = w[1 + d] * u + w[dim + 1] * work;
    }
  }
  return along;
}

template <int dim, int degree>
RDMOOD_INLINE void CurvedCells<dim, degree>::add_product(const Cell &cell, const Matrix *matrices,
                                                         const Values *values, const int count,
                                                         const double factor, Field &sum)
{
  Values product{};
  for (int m = 0; m < count; ++m)
    for (int j = 0; j < size; ++j)
#pragma GCC unroll 10
      for (int i = 0; i < size; ++i)
        product[i] += matrices[m][j][i] * values[m][j];
  for (int i = 0; i < size; ++i)
    sum[cell.points[i]] += factor * product[i];
}

template <int dim, int degree>
void CurvedCells<dim, degree>::add_defect(const Cell &cell, const Field &rate, const double factor,
                                          Field &sum)
{
  Values values;
  for (int i = 0; i < size; ++i)
    values[i] = rate[cell.points[i]];
  add_product(cell, &cell.mass_defect, &values, 1, factor, sum);
}

template <int dim, int degree>
void CurvedCells<dim, degree>::add_flux(const Field &state, Field &residual, Field *predictor) const
{
  table.for_each(
      [&](const Cell &cell)
      {
        const auto along = fluxes(cell, state);
        add_product(cell, cell.weak.data(), along.data(), dim, 1, residual);
        if (predictor != nullptr)
          add_product(cell, cell.predictor.data(), along.data(), dim, 1, *predictor);
      });
}

template <int dim, int degree>
void CurvedCells<dim, degree>::add_flux(const std::vector<Index> &cells, const Field &state,
                                        const double factor, Field &residual) const
{
  table.for_each(
      cells, [&](const Cell &cell)
      { add_product(cell, cell.weak.data(), fluxes(cell, state).data(), dim, factor, residual); });
}

template <int dim, int degree>
void CurvedCells<dim, degree>::add_mass_defect(const Field &rate, Field &sum) const
{
  table.for_each([&](const Cell &cell) { add_defect(cell, rate, 1, sum); });
}

template <int dim, int degree>
void CurvedCells<dim, degree>::add_mass_defect(const std::vector<Index> &cells, const Field &rate,
                                               const double factor, Field &sum) const
{
  table.for_each(cells, [&](const Cell &cell) { add_defect(cell, rate, factor, sum); });
}

RDMOOD_INSTANTIATE(CurvedCells);
} // namespace rdmood
