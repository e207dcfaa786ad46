#include <rdmood/steady/detail/couplings.h>

#include <utility>

namespace rdmood
{
template <int dim>
Couplings couplings_of(const Space<dim> &space, const int jump_rows)
{
  const DistributedMesh<dim> &mesh = space.mesh;
  const int size = space.lattice.size;
  Couplings couplings(space.n_points);
  const auto couple = [&](const Index point, const Index other)
  {
    std::vector<Index> &list = couplings[point];
    if (std::find(list.begin(), list.end(), other) == list.end())
      list.push_back(other);
  };
  const auto couple_sides = [&](const Corner &face, const Corner &twin)
  {
    const int rows =
        mesh.is_curved(face.cell) || mesh.is_curved(twin.cell) ? max_degree : jump_rows;
    const auto is_near = [&](const Corner &side, const int i)
    { return space.lattice[i][side.vertex] > 0 && space.lattice[i][side.vertex] <= rows; };
    for (int i = 0; i < size; ++i)
      for (int j = 0; is_near(face, i) && j < size; ++j)
        if (is_near(twin, j))
          couple(space.points(face.cell)[i], space.points(twin.cell)[j]);
  };

  for (Index cell = 0; cell < mesh.cells.size(); ++cell)
  {
    for (int i = 0; i < size; ++i)
      for (int j = 0; j < size; ++j)
        couple(space.points(cell)[i], space.points(cell)[j]);
    for (int face = 0; jump_rows > 0 && face <= dim; ++face)
      for (const Corner &twin : mesh.connectivity.twins(mesh.cells, {cell, face}))
        couple_sides({cell, face}, twin);
  }
  return couplings;
}

template <int dim>
std::vector<Index> order_along(const Space<dim> &space, const Vector<dim> &direction)
{
  std::vector<std::pair<double, Index>> distances(space.n_points);
  for (Index cell = 0; cell < space.mesh.cells.size(); ++cell)
    for (int i = 0; i < space.lattice.size; ++i)
    {
      bernstein::Barycentric place{};
      for (int v = 0; v <= dim; ++v)
        place[v] = double(space.lattice[i][v]) / space.lattice.degree;
      const Index point = space.points(cell)[i];
      distances[point] = {dot(direction, space.mesh.cells[cell].position(place)), point};
    }
  std::sort(distances.begin(), distances.end());
  std::vector<Index> order(space.n_points);
  std::transform(distances.begin(), distances.end(), order.begin(),
                 [](const auto &entry) { return entry.second; });
  return order;
}

template <int dim>
std::vector<bool> in_thin_cells(const Space<dim> &space)
{
  // Of the largest face over the smallest.
  constexpr double least_aspect = 4;
  std::vector<bool> is_thin(space.n_points, false);
  for (Index cell = 0; cell < space.mesh.cells.size(); ++cell)
  {
    const CellGeometry<dim> geometry(space.mesh.cells[cell]);
    std::array<double, dim + 1> faces;
    for (int face = 0; face <= dim; ++face)
      faces[face] = geometry.face_measure(face);
    const auto [smallest, largest] = std::minmax_element(faces.begin(), faces.end());
    for (int i = 0; *largest > least_aspect * *smallest && i < space.lattice.size; ++i)
      is_thin[space.points(cell)[i]] = true;
  }
  return is_thin;
}

void put_layers_first(const Couplings &couplings, const std::vector<bool> &is_thin,
                      std::vector<Index> &order)
{
  std::vector<Index> found;
  std::vector<bool> is_found(order.size(), false);
  const auto find = [&](const Index point)
  {
    if (!is_found[point])
      found.push_back(point);
    is_found[point] = true;
  };
  for (std::size_t next = 0, start = order.size(); start-- > 0;)
    for (find(order[start]); next < found.size(); ++next)
      std::for_each(couplings[found[next]].begin(), couplings[found[next]].end(), find);

  const auto thin = [&](const Index point) { return is_thin[point]; };
  std::stable_partition(order.begin(), order.end(), thin);
  std::copy_if(found.rbegin(), found.rend(), order.begin(), thin);
}

RDMOOD_INSTANTIATE_FUNCTION(in_thin_cells);
RDMOOD_INSTANTIATE_FUNCTION(couplings_of);
RDMOOD_INSTANTIATE_FUNCTION(order_along);
} // namespace rdmood
