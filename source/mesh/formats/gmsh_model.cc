#include <rdmood/base/place.h>
#include <rdmood/base/record.h>
#include <rdmood/mesh/formats/detail/gmsh_compounds.h>
#include <rdmood/mesh/formats/file_cells.h>
#include <rdmood/mesh/formats/gmsh_curves.h>
#include <rdmood/mesh/formats/gmsh_elements.h>
#include <rdmood/mesh/formats/gmsh_model.h>
#include <rdmood/mesh/formats/gmsh_surfaces.h>

#include <gmsh.h>

#include <algorithm>
#include <cmath>
#include <optional>
#include <unordered_map>

namespace rdmood
{
namespace
{
template <int dim>
class Extractor
{
public:
  explicit Extractor(const GmshSource &source) : path(source.path), source(source)
  {
    std::vector<std::size_t> tags;
    std::vector<double> parametric;
    gmsh::model::mesh::getNodes(tags, coordinates, parametric, -1, -1, false, false);
    if (source.is_script)
      gmsh::option::getNumber("Mesh.ScalingFactor", scale);
    for (double &coordinate : coordinates)
      coordinate *= scale;
    for (std::size_t i = 0; i < tags.size(); ++i)
      if (!nodes.try_emplace(tags[i], Node{i, no_index}).second &&
          !std::equal(position(tags[i]), position(tags[i]) + 3, &coordinates[3 * i]))
        throw InputError(text(path, ": two different nodes have the number ", tags[i], "."));
  }

  RawMesh<dim> extract()
  {
    const auto refuse = [&](const GmshElement &cell)
    {
      throw InputError(
          text(path, ": there is a 3D cell at ", where(cell.nodes[0]), " in a 2D mesh."));
    };
    if (dim == 2)
      for_each_gmsh_element(3, -1, refuse);
    read_cells();
    if (dim == 2)
      check_flatness();
    read_groups();
    if (source.is_script)
      read_curves();
    return std::move(mesh);
  }

private:
  struct Node
  {
    std::size_t position;
    /// Only the corners of cells become vertices.
    Index vertex;
  };

  const double *position(const std::size_t tag) const
  {
    return &coordinates[3 * nodes.at(tag).position];
  }

  std::string where(const std::size_t tag) const { return place(to_vector<3>(position(tag))); }

  Position<dim> place_of(const std::size_t tag) const
  {
    const double *x = position(tag);
    if (!std::isfinite(x[0] + x[1] + x[2]))
      throw InputError(text(path, ": node ", tag, " lies at ", where(tag), "."));
    return to_vector<dim>(x);
  }

  Index vertex(const std::size_t tag)
  {
    Index &index = nodes.at(tag).vertex;
    if (index == no_index)
    {
      index = mesh.vertices.size();
      mesh.vertices.push_back(place_of(tag));
      vertex_tags.push_back(tag);
    }
    return index;
  }

  GmshNodes node_lookup() const
  {
    return {[this](const std::size_t tag) { return nodes.at(tag).vertex; },
            [this](const std::size_t tag) { return place_of(tag); }, scale};
  }

  /// Of a script, those that Gmsh would save: a hole may be a shape too. -1 stands for all.
  std::set<int> domains()
  {
    gmsh::vectorpair groups;
    gmsh::model::getPhysicalGroups(groups, dim);
    double saves_all = 0;
    gmsh::option::getNumber("Mesh.SaveAll", saves_all);
    if (!source.is_script || groups.empty() || saves_all != 0)
      return {-1};

    std::set<int> chosen;
    for (const auto &group : groups)
    {
      std::vector<int> members;
      gmsh::model::getEntitiesForPhysicalGroup(dim, group.second, members);
      chosen.insert(members.begin(), members.end());
    }
    gmsh::vectorpair all;
    gmsh::model::getEntities(all, dim);
    // A compound that has given its elements back to its members holds none.
    const auto is_left_out = [&](const auto &entity)
    {
      std::vector<int> types;
      gmsh::model::mesh::getElementTypes(types, dim, entity.second);
      return chosen.count(entity.second) == 0 && !types.empty();
    };
    if (const auto count = std::count_if(all.begin(), all.end(), is_left_out); count > 0)
      mesh.warnings.push_back(text(path, " has ", count, " ", shape_words[dim],
                                   "(s) in no Physical ", gmsh_entities[dim],
                                   ". They are left out."));
    return chosen;
  }

  void read_cells()
  {
    // MSH 2.2 repeats a cell for each group that holds it.
    std::set<ElementCorners> seen;
    const auto read_cell = [&](const GmshElement &cell)
    {
      ElementCorners corners(cell.n_corners);
      for (int i = 0; i < cell.n_corners; ++i)
        corners[i] = vertex(cell.nodes[i]);
      ElementCorners key = corners;
      std::sort(key.begin(), key.end());
      if (!seen.insert(key).second)
        return;
      add_cell(mesh, corners, path);
      mesh.knows_shape = mesh.knows_shape || cell.order > 1;
      if constexpr (dim == 2)
        if (cell.order > 1)
          read_edges(cell);
    };
    const std::set<int> chosen = domains();
    for (const int domain : chosen)
      for_each_gmsh_element(dim, domain, read_cell);
    if (seen.empty())
      throw InputError(text(path, ": there are no ",
                            dim == 2 ? "triangles or quadrilaterals" : "3D cells", ". Mesh it in ",
                            dim, "D, and put the ", shape_words[dim], " in a Physical ",
                            gmsh_entities[dim], " if there are groups."));
    if constexpr (dim == 3)
      if (mesh.knows_shape)
        follow_high_order_cells(mesh, chosen, node_lookup());
  }

  void read_edges(const GmshElement &cell)
  {
    for (int edge = 0; edge < cell.n_corners; ++edge)
    {
      const std::size_t to = cell.nodes[(edge + 1) % cell.n_corners];
      const std::size_t *inner = cell.nodes + cell.n_corners + edge * (cell.order - 1);
      std::vector<Position<2>> along{place_of(cell.nodes[edge])};
      for (int i = 0; i + 1 < cell.order; ++i)
        along.push_back(place_of(inner[i]));
      along.push_back(place_of(to));
      add_bend({{cell.nodes[edge], to}, bend_through_nodes(along)});
    }
  }

  void read_curves()
  {
    mesh.knows_shape = mesh.knows_shape || has_gmsh_geometry();
    std::vector<CurveEdge<dim>> edges = edges_of_gmsh_curves<dim>(source.shape_rules);
    if (source.shape_rules == ShapeRules::first)
      check_against_latest(edges);
    for (CurveEdge<dim> &edge : edges)
    {
      for (Vector<dim> &coefficient : edge.bend.coefficients)
        coefficient = scale * coefficient;
      add_bend(edge);
    }
    std::optional<GmshCompounds> compounds;
    for (int kind = 1; kind < dim && source.shape_rules > ShapeRules::first; ++kind)
      follow(compounds.emplace(
          kind, [this](const std::size_t tag) { return is_used(tag); }, scale));
    if constexpr (dim == 3)
      follow_model_surfaces(mesh, node_lookup(), compounds ? &*compounds : nullptr);
  }

  void check_against_latest(const std::vector<CurveEdge<dim>> &edges)
  {
    const auto is_same = [](const CurveEdge<dim> &a, const CurveEdge<dim> &b)
    { return norm(a.bend(0.5, 0.5) - b.bend(0.5, 0.5)) == 0; };
    const std::vector<CurveEdge<dim>> latest = edges_of_gmsh_curves<dim>();
    if (!std::equal(edges.begin(), edges.end(), latest.begin(), latest.end(), is_same))
      mesh.warnings.push_back(
          text("Release 0.1.0 gave a closed curve of ", path,
               " a wrong shape, and its result needs that shape. Start afresh for the right one."));
  }

  bool is_used(const std::size_t tag) const { return nodes.at(tag).vertex != no_index; }

  /// Puts their vertices on their shapes, and bends the edges of curves.
  void follow(const GmshCompounds &compounds)
  {
    std::set<std::size_t> loose = compounds.inner_nodes();
    const auto in_space = [&](const std::size_t tag) { return to_vector<3>(position(tag)); };
    const auto follow_element = [&](const GmshElement &element)
    {
      const std::size_t *const corners = element.nodes;
      if (!std::all_of(corners, corners + element.n_corners,
                       [this](const std::size_t tag) { return is_used(tag); }))
        return;
      const double size = norm(in_space(corners[1]) - in_space(corners[0]));
      for (int i = 0; i < element.n_corners; ++i)
        if (const std::size_t tag = corners[i]; loose.erase(tag) > 0)
        {
          std::copy_n(compounds.nearest(in_space(tag), size).entries.begin(), 3,
                      &coordinates[3 * nodes.at(tag).position]);
          mesh.vertices[vertex(tag)] = place_of(tag);
        }
      const auto offset = [&](const double t)
      {
        const Position<3> on_chord = (1 - t) * in_space(corners[0]) + t * in_space(corners[1]);
        return to_vector<dim>(compounds.nearest(on_chord, size) - on_chord);
      };
      if (compounds.dim == 1)
        add_bend({{corners[0], corners[1]}, Bend<dim>::through(offset)});
    };
    for (const int holder : compounds.holders)
      for_each_gmsh_element(compounds.dim, holder, follow_element);
  }

  void add_bend(const CurveEdge<dim> &edge)
  {
    const Index from = nodes.at(edge.nodes[0]).vertex;
    const Index to = nodes.at(edge.nodes[1]).vertex;
    if (from != no_index && to != no_index &&
        edge.bend.is_visible(mesh.vertices[from], mesh.vertices[to]))
      set_bend(mesh.bends, from, to, edge.bend);
  }

  void check_flatness() const
  {
    const double *origin = position(vertex_tags[0]);
    double extent = 0;
    for (const auto &x : mesh.vertices)
      extent = std::max(extent, std::hypot(x[0] - origin[0], x[1] - origin[1]));
    for (const std::size_t tag : vertex_tags)
      if (std::abs(position(tag)[2] - origin[2]) > 1e-8 * extent)
        throw InputError(text(
            path, ": a mesh without 3D cells must lie in a plane of constant z, but has nodes at ",
            where(vertex_tags[0]), " and ", where(tag),
            ". For a 3D mesh, use gmsh -3 and a Physical Volume."));
  }

  void read_groups()
  {
    gmsh::vectorpair groups;
    if (source.entities_are_groups)
      gmsh::model::getEntities(groups, dim - 1);
    else
      gmsh::model::getPhysicalGroups(groups, dim - 1);
    for (const auto &dim_and_number : groups)
    {
      const int number = dim_and_number.second;
      if (number == 0)
        continue;
      BoundaryGroup group{"", std::to_string(number)};
      gmsh::model::getPhysicalName(dim - 1, number, group.name);
      std::vector<int> entities{number};
      if (!source.entities_are_groups)
        gmsh::model::getEntitiesForPhysicalGroup(dim - 1, number, entities);
      if (const auto first = source.first_members.find(number); first != source.first_members.end())
        entities.insert(entities.end(), first->second.begin(), first->second.end());
      mesh.idle_groups[group] = text("it holds no ", side_word);
      const auto read_side = [&](const GmshElement &side)
      {
        ElementCorners corners(side.n_corners);
        for (int i = 0; i < side.n_corners; ++i)
          corners[i] = nodes.at(side.nodes[i]).vertex;
        if (std::count(corners.begin(), corners.end(), no_index) == 0)
          add_to_group(mesh, corners, group);
        else
          mesh.idle_groups[group] =
              text("its ", side_word, "s touch no cell, as at ", where(side.nodes[0]), ". Add its ",
                   gmsh_entities[dim - 1], " Loop to the ", shape_words[dim], ", as a hole");
      };
      for (const int entity : entities)
        for_each_gmsh_element(dim - 1, entity, read_side);
    }
    explain_other_groups();
  }

  void explain_other_groups()
  {
    const bool lost_groups = source.entities_are_groups && mesh.groups.empty();
    const std::string loss = "MSH 2 loses them when all elements are saved; MSH 4.1 keeps them";
    if (lost_groups && !source.named_groups.empty())
      mesh.warnings.push_back(
          text(path, " names groups, but no ", side_word, " is in one. ", loss, "."));
    for (const BoundaryGroup &group : source.named_groups)
      mesh.idle_groups.emplace(group, lost_groups
                                          ? text("no ", side_word, " is in any group. ", loss)
                                          : text("it holds no ", side_word));

    gmsh::vectorpair groups;
    gmsh::model::getPhysicalGroups(groups);
    for (const auto &[kind, number] : groups)
    {
      std::string name;
      gmsh::model::getPhysicalName(kind, number, name);
      if (kind != dim - 1 && !name.empty())
        mesh.idle_groups.emplace(BoundaryGroup{name, ""},
                                 text("it is a Physical ", gmsh_entities.at(kind),
                                      ", not a Physical ", gmsh_entities[dim - 1]));
    }
  }

  static constexpr const char *side_word = element_words[dim - 1];

  std::string path;
  const GmshSource &source;
  double scale = 1;
  std::vector<double> coordinates;
  std::unordered_map<std::size_t, Node> nodes;
  std::vector<std::size_t> vertex_tags;

  RawMesh<dim> mesh;
};

/// Whether these surfaces lie in one plane of constant z. Gmsh pads their boxes a little.
bool is_one_plane(const std::vector<int> &surfaces)
{
  std::array<double, 3> low{HUGE_VAL, HUGE_VAL, HUGE_VAL};
  std::array<double, 3> high{-HUGE_VAL, -HUGE_VAL, -HUGE_VAL};
  for (const int surface : surfaces)
  {
    std::array<double, 6> box{};
    gmsh::model::getBoundingBox(2, surface, box[0], box[1], box[2], box[3], box[4], box[5]);
    for (int d = 0; d < 3; ++d)
    {
      low[d] = std::min(low[d], box[d]);
      high[d] = std::max(high[d], box[d + 3]);
    }
  }
  return high[2] - low[2] <= 3e-7 + 1e-8 * std::hypot(high[0] - low[0], high[1] - low[1]);
}

/// A script may use volumes only to make a plane surface.
int script_dimension()
{
  gmsh::vectorpair volumes;
  gmsh::model::getEntities(volumes, 3);
  gmsh::vectorpair groups;
  gmsh::model::getPhysicalGroups(groups);
  std::vector<int> surfaces;
  for (const auto &[kind, number] : groups)
  {
    std::vector<int> members;
    gmsh::model::getEntitiesForPhysicalGroup(kind, number, members);
    if (kind == 3)
      return 3;
    if (kind == 2)
      surfaces.insert(surfaces.end(), members.begin(), members.end());
  }
  return volumes.empty() || (!surfaces.empty() && is_one_plane(surfaces)) ? 2 : 3;
}
} // namespace

template <int dim>
RawMesh<dim> extract_gmsh_model(const GmshSource &source)
{
  return Extractor<dim>(source).extract();
}

int gmsh_model_dimension(const GmshSource &source)
{
  if (source.is_script)
    return script_dimension();

  std::array<std::size_t, 4> counts{};
  for (const int dim : {2, 3})
    for_each_gmsh_element(dim, -1, [&](const GmshElement & /*element*/) { ++counts[dim]; });

  // More faces than the cells have are a 2D mesh with stray cells. Its faults are best told now,
  // before the case's vectors are blamed for having three components.
  if (counts[3] > 0 && counts[2] <= 6 * counts[3])
    return 3;
  extract_gmsh_model<2>(source);
  return 2;
}

template RawMesh<2> extract_gmsh_model(const GmshSource &);
template RawMesh<3> extract_gmsh_model(const GmshSource &);
} // namespace rdmood
