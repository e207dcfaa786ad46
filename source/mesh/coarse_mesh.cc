#include <rdmood/base/place.h>
#include <rdmood/mesh/coarse_mesh.h>
#include <rdmood/mesh/connectivity.h>
#include <rdmood/mesh/periodicity.h>

namespace rdmood
{
namespace
{
/// A direction that no edge is likely to be normal to, for sorting points without ties.
const Vector<2> slant{{std::cos(1.), std::sin(1.)}};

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
      if constexpr (dim == 2)
        start_at_lowest(corners);
      add(corners);
    }
    if constexpr (dim == 2)
      for (const auto &corners : raw.quadrilaterals)
        split(corners);
    mesh.from_quadrilaterals = raw.simplices.empty();
    find_patches();
    if constexpr (dim == 2)
      check_seams();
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

  /// So that not even the rounding depends on the order in which a file lists the corners.
  void start_at_lowest(Corners &corners) const
  {
    const auto is_lower = [&](const Index a, const Index b)
    { return dot(vertices[a].position, slant) < dot(vertices[b].position, slant); };
    std::rotate(corners.begin(), std::min_element(corners.begin(), corners.end(), is_lower),
                corners.end());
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

  /// Surfaces that were not joined, and hanging nodes, give boundary faces that lie on each other.
  /// A condition for `all` would make a wall of them.
  void check_seams() const
  {
    struct Edge
    {
      Position<dim> centre;
      Vector<dim> half;
      bool is_tagged;
    };
    std::vector<Edge> edges;
    for (const MeshCell<dim> &cell : mesh.cells)
      for (int face = 0; face <= dim; ++face)
        if (cell.patches[face] != no_patch)
          edges.push_back(
              {cell.face_centre(face),
               cell.vertices[face_vertex(dim, face, 0)].position - cell.face_centre(face),
               !mesh.patches[cell.patches[face]].empty()});

    std::multimap<double, const Edge *> sorted;
    for (const Edge &edge : edges)
      sorted.emplace(dot(edge.centre, slant), &edge);
    for (const auto &[height, edge] : sorted)
    {
      const double reach = norm(edge->half);
      const auto last = sorted.upper_bound(height + reach);
      for (auto near = sorted.lower_bound(height - reach); near != last; ++near)
      {
        const Edge &other = *near->second;
        const Vector<dim> gap = other.centre - edge->centre;
        if (&other != edge && !(edge->is_tagged && other.is_tagged) && norm(gap) < reach &&
            std::abs(gap[0] * edge->half[1] - gap[1] * edge->half[0]) < 1e-8 * reach * reach)
          throw InputError(text("In ", name, ", cells touch at ", place(other.centre),
                                " without sharing their nodes. Let the surfaces share the curve; "
                                "or, for a thin wall, put both sides in a Physical Curve."));
      }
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
