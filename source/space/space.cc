#include <rdmood/space/detail/direct_numbering.h>
#include <rdmood/space/space.h>

#include <limits>
#include <numeric>

namespace rdmood
{
template <int dim>
Space<dim>::Space(const DistributedMesh<dim> &mesh, const int degree)
    : mesh(mesh), communicator(mesh.communicator), lattice(dim, degree),
      shape_rule(curved_cell_rule(dim, degree)),
      face_rule(simplex_rule(dim - 1, 1, CellShape<3>::degree))
{
  PointNumbering numbering =
      mesh.is_adapted() ? number_directly(mesh, lattice) : number_points(mesh, degree);
  cell_points = std::move(numbering.cell_points);
  global_indices = std::move(numbering.global_indices);
  n_points = global_indices.size();
  if (mesh.n_owned > 0)
    n_active = *std::max_element(points(0), points(mesh.n_owned)) + 1;

  plan_exchanges();
  measure_points();
  sort_by_last_cell();
  if (mesh.is_revolved())
    find_axis();
}

template <int dim>
void Space<dim>::find_axis()
{
  for (Index cell = 0; cell < mesh.cells.size(); ++cell)
    for (int i = 0; i < lattice.size; ++i)
    {
      bool is_between = true;
      for (int v = 0; v <= dim; ++v)
        if (lattice[i][v] > 0 && !mesh.is_on_axis(mesh.cells[cell].vertices[v].position))
          is_between = false;
      if (is_between)
        held.add(points(cell)[i], dim);
    }
}

template <int dim>
void Space<dim>::plan_exchanges()
{
  // Another rank can hold the points of a cell only if the cell is or touches a ghost.
  std::vector<bool> may_be_shared(n_points, false);
  for (Index ghost = mesh.n_owned; ghost < mesh.cells.size(); ++ghost)
    for (const Index vertex : mesh.connectivity.vertices(ghost))
      for (const Corner &corner : mesh.connectivity.around(vertex))
        for (int i = 0; i < lattice.size; ++i)
          may_be_shared[points(corner.cell)[i]] = true;

  std::vector<SharedPoint> candidates;
  const auto add_candidates = [&](const Index first, const Index last)
  {
    for (Index point = first; point < last; ++point)
      if (may_be_shared[point])
        candidates.push_back({point, global_indices[point], point < n_active});
  };
  add_candidates(0, n_active);
  interface_plan = ExchangePlan(candidates, communicator);
  add_candidates(n_active, n_points);
  halo_plan = ExchangePlan(candidates, communicator);

  std::vector<bool> is_counted(n_active, true);
  for (const ExchangePlan::Peer &peer : interface_plan.peers)
    if (peer.rank < communicator.rank())
      for (const Index point : peer.sent)
        is_counted[point] = false;
  n_global = communicator.sum(std::count(is_counted.begin(), is_counted.end(), true));
}

template <int dim>
std::array<double, max_control_points> Space<dim>::lumped_measures(const Index cell) const
{
  const CellMap<dim> map = mesh.map(cell);
  std::array<double, max_control_points> lumped{};
  if (!map.is_curved())
  {
    const SimplexWeight<dim> weight = map.chord_weight();
    for (int i = 0; i < lattice.size; ++i)
      lumped[i] = map.chord.measure / lattice.size * weight.mean(lattice[i]);
  }
  else
    for (const QuadraturePoint &point : shape_rule)
    {
      const double weight = point.weight * map.measure_at(point.coordinates);
      for (int i = 0; i < lattice.size; ++i)
        lumped[i] += weight * point.basis[i];
    }
  return lumped;
}

template <int dim>
CellGeometry<dim> Space<dim>::flat_geometry(const Index cell) const
{
  const CellMap<dim> map = mesh.map(cell);
  CellGeometry<dim> flat = map.chord;
  // A bent edge encloses an area with its chord, which a face gains or loses.
  for (int face = 0; dim == 3 && map.is_curved() && face <= dim; ++face)
    for (const QuadraturePoint &point : face_rule)
      flat.normals[face] +=
          point.weight * (map.geometry(on_face(dim, face, point.coordinates)).normals[face] -
                          map.chord.normals[face]);
  return flat;
}

template <int dim>
void Space<dim>::measure_points()
{
  FieldOf<dim> measures = make_field();
  spacing.assign(padded_size(), std::numeric_limits<double>::infinity());
  for (Index cell = 0; cell < mesh.n_owned; ++cell)
  {
    const CellGeometry<dim> geometry = flat_geometry(cell);
    const auto lumped = lumped_measures(cell);
    const SimplexWeight<dim> weight = mesh.map(cell).chord_weight();
    double least_share = 1;
    for (int i = 0; i < lattice.size; ++i)
      least_share = std::min(
          least_share, lumped[i] / (geometry.measure / lattice.size * weight.mean(lattice[i])));
    const double cell_spacing = least_share * geometry.smallest_altitude() / lattice.degree;
    for (int i = 0; i < lattice.size; ++i)
    {
      const Index point = points(cell)[i];
      measures[point][0] += lumped[i];
      spacing[point] = std::min(spacing[point], cell_spacing);
    }
  }
  own_measure.resize(n_active);
  for (Index point = 0; point < n_active; ++point)
    own_measure[point] = measures[point][0];
  total_measure = communicator.sum(std::accumulate(own_measure.begin(), own_measure.end(), 0.));
  ExchangeOf<dim>(halo_plan, communicator).sum(measures);

  inverse_measure.assign(padded_size(), 0.);
  for (Index point = 0; point < n_points; ++point)
    inverse_measure[point] = 1 / measures[point][0];
}

template <int dim>
void Space<dim>::sort_by_last_cell()
{
  std::vector<Index> last_cells(n_points);
  for (Index cell = 0; cell < mesh.cells.size(); ++cell)
    for (int i = 0; i < lattice.size; ++i)
      last_cells[points(cell)[i]] = std::min(cell, mesh.n_owned);

  std::vector<Index> next(mesh.n_owned + 2, 0);
  for (Index point = 0; point < n_active; ++point)
    ++next[last_cells[point] + 1];
  std::partial_sum(next.begin(), next.end(), next.begin());
  n_complete.assign(next.begin(), next.end() - 1);
  by_last_cell.resize(n_active);
  for (Index point = 0; point < n_active; ++point)
    by_last_cell[next[last_cells[point]]++] = point;
}

template <int dim>
Position<dim> Space<dim>::position(const Index cell, const int point) const
{
  Position<dim> result{};
  for (int d = 0; d < dim; ++d)
  {
    // A mean of `degree` vertex coordinates, taken in ascending order.
    std::array<double, max_degree> terms{};
    terms.fill(std::numeric_limits<double>::infinity());
    int next = 0;
    for (int v = 0; v <= dim; ++v)
      for (int repeat = 0; repeat < lattice[point][v]; ++repeat)
        terms.at(next++) = mesh.cells[cell].vertices[v].position[d];
    std::sort(terms.begin(), terms.end());
    for (int i = 1; i < next; ++i)
      result[d] += terms[i] - terms[0];
    result[d] = terms[0] + result[d] / next;
  }
  if (mesh.is_curved(cell))
    result += mesh.map(cell).shape->offset(bernstein::lagrange_point(lattice, point));
  return result;
}

RDMOOD_INSTANTIATE_DIMS(Space);
} // namespace rdmood
