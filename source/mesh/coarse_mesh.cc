#include <rdmood/base/index_set.h>
#include <rdmood/base/place.h>
#include <rdmood/mesh/coarse_mesh.h>
#include <rdmood/mesh/curving/fitted_boundary.h>
#include <rdmood/mesh/curving/fitted_surface.h>
#include <rdmood/mesh/curving/shapes.h>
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
    const OuterFaces<dim> outer = outer_faces(mesh.cells, raw, connectivity);
    if (settings.periodic != decltype(settings.periodic){})
    {
      // Tying moves vertices a little, which can change a cell's first corner or diagonal.
      vertices = tie_periodic_vertices(raw.vertices, settings, outer);
      make_cells();
    }
    find_patches();
    check_seams(outer);
    warn_of_parts();
    explain_idle_groups();
    if constexpr (dim > 1)
      if (settings.curving != Curving::none)
        curve();
    return std::move(mesh);
  }

private:
  using Corners = std::array<Index, dim + 1>;

  void curve()
  {
    const auto follow = [&](const Bends<dim> &bends, const Bulges &bulges)
    { curve_cells(mesh, bends, bulges, name, connectivity, settings.shape_rules); };
    const bool has_axis = settings.symmetry != Symmetry::plane;
    if (settings.curving != Curving::fitted || raw.knows_shape)
      follow(raw.bends, raw.bulges);
    else if constexpr (dim == 2)
      follow(fit_boundary(mesh.cells, settings.corner_angle, has_axis), {});
    else
      std::apply(follow, fit_surface(mesh.cells, settings.corner_angle));
  }

  void make_cells()
  {
    mesh.cells.clear();
    mesh.cells.reserve(raw.simplices.size() + 2 * raw.quadrilaterals.size());
    for (auto corners : raw.simplices)
    {
      put_in_order(corners);
      add(corners);
    }
    if constexpr (dim == 2)
      for (const auto &corners : raw.quadrilaterals)
        split(corners);
    mesh.from_quadrilaterals = raw.simplices.empty();
    connectivity = connectivity_of(mesh.cells);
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
  void put_in_order(Corners &corners) const
  {
    const auto at = [&](const Index vertex) { return vertices[vertex].position; };
    if (dim > 1)
      std::sort(corners.begin(), corners.end(),
                [&](const Index a, const Index b)
                { return dot(at(a), slant<dim>) < dot(at(b), slant<dim>); });
    if constexpr (dim == 3)
      // Refinement then takes the shortest of the three ways across the middle.
      for (const int other : {1, 3})
      {
        const auto diagonal = [&](const Corners &c)
        { return norm(at(c[0]) - at(c[1]) + (at(c[2]) - at(c[3]))); };
        Corners swapped = corners;
        std::swap(swapped[2], swapped[other]);
        if (diagonal(swapped) < 0.999 * diagonal(corners))
          corners = swapped;
      }
    if (measure(corners) < 0)
      std::swap(corners[dim == 1 ? 0 : 1], corners[dim]);
  }

  void add(const Corners &corners)
  {
    const MeshCell<dim> cell = make_cell(corners);
    const CellGeometry<dim> geometry(cell);
    double size = 0;
    for (const auto &[from, to] : simplex_edges<dim>)
      size = std::max(size, norm(cell.vertices[to].position - cell.vertices[from].position));
    if (!(geometry.measure > 0 && geometry.smallest_altitude() > 1e-10 * size))
      throw InputError(text("In ", name, ", the cell at ", place(cell.centre()), " is degenerate",
                            dim == 3 ? ": it is flat, with its corners in one plane." : "."));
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
    const auto groups = raw.groups.find(face_ids(cell, face));

    const auto [entry, is_new] = patch_numbers.try_emplace(
        groups == raw.groups.end() ? Patch() : groups->second, mesh.patches.size());
    if (is_new)
      mesh.patches.push_back(entry->first);
    return entry->second;
  }

  void find_patches()
  {
    const auto normal = [&](const Corner f)
    { return CellGeometry<dim>(mesh.cells[f.cell]).normals[f.vertex]; };
    std::map<Index, std::vector<int>> overlaps;
    for (Index c = 0; c < mesh.cells.size(); ++c)
      for (int face = 0; face <= dim; ++face)
      {
        MeshCell<dim> &cell = mesh.cells[c];
        const std::vector<Corner> twins = connectivity->twins(mesh.cells, {c, face});
        if (twins.empty())
          cell.patches[face] = patch_of(cell, face);
        else if (twins.size() > 1)
          throw InputError(text("In ", name, ", cells overlap at ", place(cell.face_centre(face)),
                                ": ", twins.size() + 1, " share one face."));
        else if (dot(normal({c, face}), normal(twins[0])) > 0)
          overlaps[c].push_back(face);
      }
    if (overlaps.empty())
      return;

    // An inverted cell lies over all its neighbours, and each of them only over it.
    const auto worst = std::max_element(overlaps.begin(), overlaps.end(),
                                        [](const auto &a, const auto &b)
                                        { return a.second.size() < b.second.size(); });
    const MeshCell<dim> &cell = mesh.cells[worst->first];
    throw InputError(text("In ", name, ", cells overlap at ",
                          place(cell.face_centre(worst->second[0])), ": the cell at ",
                          place(cell.centre()), " is inverted."));
  }

  /// Shapes that were not joined, and hanging nodes, give boundary faces that lie on each other.
  /// A condition for `all` would make a wall of them.
  void check_seams(const OuterFaces<dim> &outer) const
  {
    const auto check = [&](const OuterFace<dim> &face, const OuterFace<dim> &other)
    {
      if (face.patch.empty() || other.patch.empty())
        throw InputError(text("In ", name, ", cells touch at ", place(other.centre),
                              " without sharing their nodes", dim == 3 ? " and faces" : "",
                              ". Let the ", shape_words[dim], "s share the ", shape_words[dim - 1],
                              "; or, for a thin wall, put both sides in a Physical ",
                              gmsh_entities[dim - 1], "."));
    };
    for_each_contact<dim>(outer, {}, 5e-9, check);
  }

  /// A surface that was not joined to its neighbour, or not cut out of it, is a part of its own.
  void warn_of_parts()
  {
    IndexSet reached(mesh.cells.size());
    std::vector<Position<dim>> places;
    for (Index first = 0, next = 0; first < mesh.cells.size(); ++first)
    {
      if (reached.insert(first))
        places.push_back(mesh.cells[first].centre());
      for (; next < reached.members().size(); ++next)
        for (int face = 0; face <= dim; ++face)
          for (const Corner &twin :
               connectivity->twins(mesh.cells, {reached.members()[next], face}))
            reached.insert(twin.cell);
    }
    if (places.size() > 1)
      mesh.warnings.push_back(text(
          name, " has ", places.size(), " unconnected parts, with cells at ", some_places(places),
          ". No gas passes between them. Let ", shape_words[dim], "s that touch share their ",
          shape_words[dim - 1], "s, and cut a body out of the ", shape_words[dim], " round it."));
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
            is_periodic ? periodic_side_is_idle
                        : text("its ", element_words[dim - 1], "s lie inside the mesh, as at ",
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
  KnownConnectivity<dim> connectivity;
};
} // namespace

template <int dim>
CoarseMesh<dim> make_coarse_mesh(const RawMesh<dim> &raw, const MeshSettings &settings)
{
  return Builder<dim>(raw, settings).build();
}

RDMOOD_INSTANTIATE_FUNCTION(make_coarse_mesh);
} // namespace rdmood
