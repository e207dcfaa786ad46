#include <rdmood/base/place.h>
#include <rdmood/mesh/coarse_mesh.h>
#include <rdmood/mesh/connectivity.h>
#include <rdmood/mesh/curving.h>
#include <rdmood/mesh/fitted_boundary.h>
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
      : raw(raw), settings(settings), name(settings.name()),
        vertices(tie_periodic_vertices(raw.vertices, {}))
  {
  }

  CoarseMesh<dim> build()
  {
    make_cells();
    std::vector<OuterFace> outer;
    if constexpr (dim == 2)
      outer = outer_faces(mesh.cells, raw);
    if (settings.periodic != decltype(settings.periodic){})
    {
      // Tying moves vertices a little, which can change a cell's first corner or diagonal.
      vertices = tie_periodic_vertices(raw.vertices, settings, outer);
      make_cells();
    }
    const Connectivity<dim> connectivity(mesh.cells);
    find_patches(connectivity);
    check_seams(outer);
    warn_of_parts(connectivity);
    explain_idle_groups();
    if constexpr (dim == 2)
      if (settings.curving != Curving::none)
        curve_cells(mesh,
                    settings.curving == Curving::fitted && !raw.knows_shape
                        ? fit_boundary(mesh.cells, settings.corner_angle)
                        : raw.bends,
                    name);
    return std::move(mesh);
  }

private:
  using Corners = std::array<Index, dim + 1>;

  void make_cells()
  {
    mesh.cells.clear();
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
  }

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

  void find_patches(const Connectivity<dim> &connectivity)
  {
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
  void check_seams(const std::vector<OuterFace> &outer) const
  {
    for_each_contact(outer, {}, 5e-9,
                     [&](const OuterFace &face, const OuterFace &other)
                     {
                       if (face.patch.empty() || other.patch.empty())
                         throw InputError(
                             text("In ", name, ", cells touch at ", place(other.centre),
                                  " without sharing their nodes. Let the surfaces share the curve; "
                                  "or, for a thin wall, put both sides in a Physical Curve."));
                     });
  }

  /// A surface that was not joined to its neighbour, or not cut out of it, is a part of its own.
  void warn_of_parts(const Connectivity<dim> &connectivity)
  {
    std::vector<bool> is_reached(mesh.cells.size(), false);
    std::vector<Position<dim>> places;
    for (Index first = 0; first < mesh.cells.size(); ++first)
    {
      if (is_reached[first])
        continue;
      places.push_back(mesh.cells[first].centre());
      is_reached[first] = true;
      for (std::vector<Index> front{first}; !front.empty();)
      {
        const Index cell = front.back();
        front.pop_back();
        for (int face = 0; face <= dim; ++face)
          for (const Corner &twin : connectivity.twins(mesh.cells, {cell, face}))
            if (!is_reached[twin.cell])
            {
              is_reached[twin.cell] = true;
              front.push_back(twin.cell);
            }
      }
    }
    if (places.size() > 1)
      mesh.warnings.push_back(text(name, " has ", places.size(),
                                   " unconnected parts, with cells at ", some_places(places),
                                   ". No gas passes between them. Let surfaces that touch share "
                                   "their curves, and cut a body out of the surface round it."));
  }

  void explain_idle_groups()
  {
    mesh.idle_groups = raw.idle_groups;
    for (const auto &face : raw.groups)
      for (const BoundaryGroup &group : face.second)
      {
        const bool is_periodic =
            std::all_of(face.first.begin(), face.first.end(),
                        [&](const Index v) { return vertices[v].on_periodic_side; });
        mesh.idle_groups[group] =
            is_periodic ? "it is a periodic side, and those take no condition"
                        : text("its edges lie inside the mesh, as at ",
                               place(raw.vertices[face.first[0]]), ", with cells on both sides");
      }
    for (const Patch &patch : mesh.patches)
      for (const BoundaryGroup &group : patch)
        mesh.idle_groups.erase(group);
  }

  const RawMesh<dim> &raw;
  const MeshSettings &settings;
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
