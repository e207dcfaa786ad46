#include <rdmood/base/place.h>
#include <rdmood/mesh/coarse_mesh.h>
#include <rdmood/mesh/connectivity.h>
#include <rdmood/mesh/periodicity.h>

namespace rdmood
{
namespace
{
template <int dim>
class Builder
{
public:
  Builder(const RawMesh<dim> &raw, const MeshSettings &settings)
      : raw(raw), name(settings.name()), vertices(tie_periodic_vertices(raw.vertices, settings))
  {
  }

  CoarseMesh<dim> build()
  {
    mesh.cells.reserve(raw.simplices.size() + 2 * raw.quadrilaterals.size());
    for (auto corners : raw.simplices)
    {
      if (measure(corners) < 0)
        std::swap(corners[dim - 1], corners[dim]);
      add(corners);
    }
    if constexpr (dim == 2)
      for (const auto &corners : raw.quadrilaterals)
        split(corners);
    mesh.from_quadrilaterals = raw.simplices.empty();
    find_patches();
    return std::move(mesh);
  }

private:
  using Corners = std::array<Index, dim + 1>;

  MeshCell<dim> make_cell(const Corners &corners) const
  {
    MeshCell<dim> cell{};
    cell.id = mesh.cells.size();
    cell.patches.fill(no_patch);
    for (int v = 0; v <= dim; ++v)
      cell.vertices[v] = vertices[corners[v]];
    return cell;
  }

  double measure(const Corners &corners) const
  {
    return CellGeometry<dim>(make_cell(corners)).measure;
  }

  void add(const Corners &corners)
  {
    const MeshCell<dim> cell = make_cell(corners);
    const CellGeometry<dim> geometry(cell);
    const double size = norm(cell.vertices[1].position - cell.vertices[0].position);
    if (!(geometry.smallest_altitude() > 1e-10 * size))
      throw InputError(
          text("In ", name, ", the cell at ", place(cell.centre()), " is degenerate."));
    mesh.cells.push_back(cell);
  }

  /// Cuts along the diagonal from the first corner, unless the other one gives far better halves.
  void split(std::array<Index, 4> q)
  {
    if (measure({q[0], q[1], q[2]}) + measure({q[0], q[2], q[3]}) < 0)
      std::swap(q[1], q[3]);
    const auto smaller_half = [&](const int first)
    {
      return std::min(measure({q[first], q[first + 1], q[first + 2]}),
                      measure({q[first], q[first + 2], q[(first + 3) % 4]}));
    };
    if (smaller_half(1) > 1.1 * smaller_half(0))
      std::rotate(q.begin(), q.begin() + 1, q.end());
    add({q[0], q[1], q[2]});
    add({q[0], q[2], q[3]});
  }

  int patch_of(const MeshCell<dim> &cell, const int face)
  {
    typename RawMesh<dim>::Face key{};
    for (int v = 0; v < dim; ++v)
      key[v] = cell.vertices[face_vertex(dim, face, v)].id;
    std::sort(key.begin(), key.end());
    const auto groups = raw.groups.find(key);

    const auto [entry, is_new] = patch_numbers.try_emplace(
        groups == raw.groups.end() ? Patch() : groups->second, mesh.patches.size());
    if (is_new)
      mesh.patches.push_back(entry->first);
    return entry->second;
  }

  void find_patches()
  {
    const Connectivity<dim> connectivity(mesh.cells);
    for (Index c = 0; c < mesh.cells.size(); ++c)
      for (int face = 0; face <= dim; ++face)
      {
        MeshCell<dim> &cell = mesh.cells[c];
        const std::vector<Corner> twins = connectivity.twins(mesh.cells, {c, face});
        const auto normal = [&](const Corner f)
        { return CellGeometry<dim>(mesh.cells[f.cell]).normals[f.vertex]; };
        if (twins.empty())
          cell.patches[face] = patch_of(cell, face);
        else if (twins.size() > 1 || dot(normal({c, face}), normal(twins[0])) > 0)
          throw InputError(
              text("In ", name, ", cells overlap at ", place(cell.face_centre(face)), "."));
      }
  }

  const RawMesh<dim> &raw;
  std::string name;
  std::vector<MeshVertex<dim>> vertices;
  std::map<Patch, int> patch_numbers;
  CoarseMesh<dim> mesh;
};
} // namespace

template <int dim>
CoarseMesh<dim> make_coarse_mesh(const RawMesh<dim> &raw, const MeshSettings &settings)
{
  return Builder<dim>(raw, settings).build();
}

template CoarseMesh<1> make_coarse_mesh(const RawMesh<1> &, const MeshSettings &);
template CoarseMesh<2> make_coarse_mesh(const RawMesh<2> &, const MeshSettings &);
} // namespace rdmood
