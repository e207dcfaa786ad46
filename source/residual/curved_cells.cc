#include <rdmood/residual/curved_cells.h>
#include <rdmood/space/mapped_rule.h>

namespace rdmood
{
namespace
{
/// What the operators of all cells are made from. Derivatives are along the edges from vertex 0.
template <int dim>
struct ReferenceOperators
{
  explicit ReferenceOperators(const Lattice &lattice)
      : rule(curved_cell_rule(dim, lattice.degree)), slopes(rule.size())
  {
    using namespace bernstein;
    const int degree = lattice.degree;
    const Lattice lower(dim, degree - 1);
    mass_defect = 1. / lattice.size * identity(lattice.size) - mass(dim, degree, degree);
    for (int d = 0; d < dim; ++d)
    {
      const Table along = derivative(dim, degree, 1 + d);
      couplings[d] = mass(dim, degree, degree - 1) * along;
      predictors[d] = 1. / lattice.size * elevation(dim, degree) * along;
      for (std::size_t q = 0; q < rule.size(); ++q)
        for (int i = 0; i < lattice.size; ++i)
          for (int j = 0; j < lower.size; ++j)
            slopes[q][i][d] += value(lower[j], rule[q].coordinates) * along(j, i);
    }
  }

  std::vector<QuadraturePoint> rule;
  /// Of each basis function, at each point of the rule.
  std::vector<std::array<Vector<dim>, max_control_points>> slopes;
  std::array<Table, dim> couplings;
  std::array<Table, dim> predictors;
  Table mass_defect;
};

/// A cell's operators. Those for the flux take its control values along each axis, and then those
/// of the radial pressure.
template <int dim>
struct Operators
{
  /// Those that the plane kernels apply.
  Operators(const CellGeometry<dim> &flat, const ReferenceOperators<dim> &reference)
      : mass_defect(reference.mass_defect)
  {
    const int size = mass_defect.rows;
    weak.fill({size, size});
    predictor.fill({size, size});
    for (int i = 0; i < size; ++i)
      for (int j = 0; j < size; ++j)
      {
        mass_defect(i, j) *= flat.measure;
        for (int v = 1; v <= dim; ++v)
          for (int d = 0; d < dim; ++d)
          {
            weak[d](i, j) -= flat.normals[v][d] * reference.couplings[v - 1](j, i);
            predictor[d](i, j) += flat.normals[v][d] * reference.predictors[v - 1](i, j);
          }
      }
  }

  /// Those of the true cell.
  Operators(const CellMap<dim> &map, const ReferenceOperators<dim> &reference)
      : mass_defect{reference.mass_defect.rows, reference.mass_defect.rows}
  {
    const int size = mass_defect.rows;
    weak.fill(mass_defect);
    predictor.fill(mass_defect);
    const std::vector<QuadraturePoint> rule = mapped_rule(reference.rule, map, size);
    std::array<double, max_control_points> lumped{};
    for (const QuadraturePoint &point : rule)
      for (int i = 0; i < size; ++i)
        lumped[i] += map.chord.measure * point.weight * point.basis[i];

    for (std::size_t q = 0; q < rule.size(); ++q)
    {
      const QuadraturePoint &point = rule[q];
      const double weight = map.chord.measure * point.weight;
      const double widening =
          static_cast<int>(map.symmetry) == 0
              ? 0
              : static_cast<int>(map.symmetry) / map.position(point.coordinates)[dim - 1];
      const CellGeometry<dim> local = map.geometry(point.coordinates);
      for (int i = 0; i < size; ++i)
      {
        Vector<dim> gradient{};
        for (int v = 1; v <= dim; ++v)
          gradient += reference.slopes[q][i][v - 1] * local.gradient(v);
        for (int j = 0; j < size; ++j)
        {
          mass_defect(i, j) += weight * point.basis[i] * ((i == j ? 1 : 0) - point.basis[j]);
          for (int d = 0; d < dim; ++d)
          {
            weak[d](i, j) -= weight * gradient[d] * point.basis[j];
            predictor[d](j, i) += lumped[j] * point.projection[j] * gradient[d];
          }
          const double spread = lumped[j] * point.projection[j] * widening * point.basis[i];
          predictor[dim - 1](j, i) += spread;
          predictor[dim](j, i) -= spread;
          weak[dim](i, j) -= weight * widening * point.basis[i] * point.basis[j];
        }
      }
    }
  }

  /// Convex levels take a bent inner face for flat. So that a uniform flow balances beside them,
  /// the face's mean flux is shared out here as the flat face would.
  void share_like_flat(const CellMap<dim> &map, const CellGeometry<dim> &flat,
                       const Lattice &lattice, const int face,
                       const std::vector<QuadraturePoint> &face_rule)
  {
    const int n = n_control_points(dim - 1, lattice.degree);
    const CellMap<dim> chord(map.cell, nullptr, map.symmetry);
    std::array<Vector<dim>, max_control_points> excess{};
    Vector<dim> mean{};
    for (const QuadraturePoint &point : face_rule)
    {
      const Vector<dim> flat_area =
          weight_at(map.symmetry, chord.position(on_face(dim, face, point.coordinates))) *
          area_vector(flat, face);
      const Vector<dim> part =
          point.weight / n * (area_vector(map, face, point.coordinates) - flat_area);
      for (int i = 0; i < n; ++i)
        excess[i] += point.basis[i] * part;
      mean += 1. / n * part;
    }

    // A revolved face differs from the flat one in its radial total. Only the pressure may take
    // that, as part of its source: the other fluxes must sum to zero.
    for (int i = 0; i < n; ++i)
      for (int j = 0; j < n; ++j)
      {
        const int row = lattice.row_point(face, 0, i);
        const int column = lattice.row_point(face, 0, j);
        for (int d = 0; d < dim; ++d)
          weak[d](row, column) += excess[i][d] - mean[d];
        weak[dim](row, column) += mean[dim - 1];
      }
  }

  std::array<Table, dim + 1> weak;
  std::array<Table, dim + 1> predictor;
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
CurvedCells<dim, degree>::CurvedCells(const Space<dim> &space, const Gas<dim> &gas)
    : gas(gas), n_fluxes(space.mesh.is_revolved() ? max_fluxes : dim)
{
  if (space.mesh.shapes.empty())
    return;
  const ReferenceOperators<dim> reference(space.lattice);
  const std::vector<QuadraturePoint> face_rule = curved_face_rule(space);
  const Table &to_control = bernstein::Tables<dim, degree>::to_control;
  for (Index c = 0; c < space.mesh.n_owned; ++c)
  {
    if (!space.mesh.is_curved(c))
      continue;
    const CellMap<dim> map = space.mesh.map(c);
    const CellGeometry<dim> flat = space.flat_geometry(c);
    const Operators<dim> straight =
        space.mesh.is_revolved()
            ? Operators<dim>(CellMap<dim>(map.cell, nullptr, map.symmetry), reference)
            : Operators<dim>(flat, reference);
    Operators<dim> curved(map, reference);
    for (int face = 0; face <= dim; ++face)
      if (map.cell.patches[face] == no_patch)
        curved.share_like_flat(map, flat, space.lattice, face, face_rule);

    Cell &cell = table.add(c);
    std::copy_n(space.points(c), size, cell.points.begin());
    for (int d = 0; d < n_fluxes; ++d)
    {
      set_difference(curved.weak[d], straight.weak[d], to_control, cell.weak[d]);
      set_difference(curved.predictor[d], straight.predictor[d], to_control, cell.predictor[d]);
    }
    set_difference(curved.mass_defect, straight.mass_defect, identity(size), cell.mass_defect);
  }
}

template <int dim, int degree>
std::array<typename CurvedCells<dim, degree>::Values, CurvedCells<dim, degree>::max_fluxes>
CurvedCells<dim, degree>::fluxes(const Cell &cell, const FieldOf<dim> &state) const
{
  constexpr const Table &to_lagrange = bernstein::Tables<dim, degree>::to_lagrange;
  std::array<Values, max_fluxes> along;
#pragma GCC unroll 20
  for (int i = 0; i < size; ++i)
  {
    RecordOf<dim> u{};
#pragma GCC unroll 20
    for (int j = 0; j < size; ++j)
      if (to_lagrange(i, j) != 0)
        u += to_lagrange(i, j) * state[cell.points[j]];
    const Primitives<dim> w = gas.primitives(to_vector<dim + 2>(u));
    for (int d = 0; d < dim; ++d)
    {
      Vector<dim> axis{};
      axis[d] = 1;
      along[d][i] = FluxSum<dim, RecordOf<dim>>().add(u, w, axis).total();
    }
    if constexpr (max_fluxes > dim)
    {
      along[dim][i] = RecordOf<dim>{};
      along[dim][i][dim] = w[dim + 1];
    }
  }
  return along;
}

template <int dim, int degree>
RDMOOD_INLINE void CurvedCells<dim, degree>::add_product(const Cell &cell, const Matrix *matrices,
                                                         const Values *values, const int count,
                                                         const double factor, FieldOf<dim> &sum)
{
  Values product{};
  for (int m = 0; m < count; ++m)
    for (int j = 0; j < size; ++j)
#pragma GCC unroll 20
      for (int i = 0; i < size; ++i)
        product[i] += matrices[m][j][i] * values[m][j];
  for (int i = 0; i < size; ++i)
    sum[cell.points[i]] += factor * product[i];
}

template <int dim, int degree>
void CurvedCells<dim, degree>::add_defect(const Cell &cell, const FieldOf<dim> &rate,
                                          const double factor, FieldOf<dim> &sum)
{
  Values values;
  for (int i = 0; i < size; ++i)
    values[i] = rate[cell.points[i]];
  add_product(cell, &cell.mass_defect, &values, 1, factor, sum);
}

template <int dim, int degree>
void CurvedCells<dim, degree>::add_flux(const std::vector<Index> &cells, const FieldOf<dim> &state,
                                        const double factor, FieldOf<dim> &residual,
                                        FieldOf<dim> *predictor) const
{
  const auto add_cell = [&](const Cell &cell)
  {
    const auto along = fluxes(cell, state);
    add_product(cell, cell.weak.data(), along.data(), n_fluxes, factor, residual);
    if (predictor != nullptr)
      add_product(cell, cell.predictor.data(), along.data(), n_fluxes, factor, *predictor);
  };
  table.for_each(cells, add_cell);
}

RDMOOD_INSTANTIATE_ALL(CurvedCells);
} // namespace rdmood
