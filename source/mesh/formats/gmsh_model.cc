#include <rdmood/base/errors.h>
#include <rdmood/mesh/formats/gmsh_curves.h>
#include <rdmood/mesh/formats/gmsh_model.h>

#include <gmsh.h>

#include <algorithm>
#include <cmath>
#include <unordered_map>

namespace rdmood
{
namespace
{
struct Element
{
  /// The corners, then the inner nodes of each edge in turn.
  const std::size_t *nodes;
  int n_corners;
  int order;
};

/// Visits the elements of one entity, or of all with entity = -1.
template <typename Visitor>
void for_each_element(const int dim, const int entity, const Visitor &visit)
{
  std::vector<int> types;
  std::vector<std::vector<std::size_t>> tags;
  std::vector<std::vector<std::size_t>> nodes;
  gmsh::model::mesh::getElements(types, tags, nodes, dim, entity);
  for (std::size_t t = 0; t < types.size(); ++t)
  {
    std::string name;
    std::vector<double> reference_nodes;
    int element_dim = 0;
    int order = 0;
    int n_nodes = 0;
    int n_corners = 0;
    gmsh::model::mesh::getElementProperties(types[t], name, element_dim, order, n_nodes,
                                            reference_nodes, n_corners);
    for (std::size_t first = 0; first < nodes[t].size(); first += n_nodes)
      visit(Element{&nodes[t][first], n_corners, order});
  }
}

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

  RawMesh<2> extract()
  {
    for_each_element(3, -1,
                     [&](const Element &cell)
                     {
                       throw InputError(text(path, ": there is a 3D cell at ", where(cell.nodes[0]),
                                             ". Meshes must be 2D."));
                     });
    read_cells();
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

  std::string where(const std::size_t tag) const
  {
    const double *x = position(tag);
    return text("(", x[0], ", ", x[1], ", ", x[2], ")");
  }

  Position<2> in_plane(const std::size_t tag) const
  {
    const double *x = position(tag);
    if (!std::isfinite(x[0] + x[1] + x[2]))
      throw InputError(text(path, ": node ", tag, " lies at ", where(tag), "."));
    return {{x[0], x[1]}};
  }

  Index vertex(const std::size_t tag)
  {
    Index &index = nodes.at(tag).vertex;
    if (index == no_index)
    {
      index = mesh.vertices.size();
      mesh.vertices.push_back(in_plane(tag));
      vertex_tags.push_back(tag);
    }
    return index;
  }

  /// Of a script, those that Gmsh would save: a hole may be a surface too. -1 stands for all.
  std::set<int> surfaces()
  {
    gmsh::vectorpair groups;
    gmsh::model::getPhysicalGroups(groups, 2);
    double saves_all = 0;
    gmsh::option::getNumber("Mesh.SaveAll", saves_all);
    if (!source.is_script || groups.empty() || saves_all != 0)
      return {-1};

    std::set<int> chosen;
    for (const auto &group : groups)
    {
      std::vector<int> members;
      gmsh::model::getEntitiesForPhysicalGroup(2, group.second, members);
      chosen.insert(members.begin(), members.end());
    }
    gmsh::vectorpair all;
    gmsh::model::getEntities(all, 2);
    if (all.size() > chosen.size())
      mesh.warnings.push_back(text(path, " has ", all.size() - chosen.size(),
                                   " surface(s) in no Physical Surface. They are left out."));
    return chosen;
  }

  void read_cells()
  {
    // MSH 2.2 repeats a cell for each group that holds it.
    std::set<std::array<std::size_t, 4>> seen;
    const auto read_cell = [&](const Element &cell)
    {
      const std::size_t *c = cell.nodes;
      std::array<std::size_t, 4> key{c[0], c[1], c[2], cell.n_corners > 3 ? c[3] : 0};
      std::sort(key.begin(), key.end());
      if (!seen.insert(key).second)
        return;
      if (cell.n_corners == 3)
        mesh.simplices.push_back({vertex(c[0]), vertex(c[1]), vertex(c[2])});
      else
        mesh.quadrilaterals.push_back({vertex(c[0]), vertex(c[1]), vertex(c[2]), vertex(c[3])});
      if (cell.order > 1)
        read_edges(cell);
    };
    for (const int surface : surfaces())
      for_each_element(2, surface, read_cell);
    if (seen.empty())
      throw InputError(text(path, ": there are no triangles or quadrilaterals. Mesh it in 2D, and "
                                  "put the surface in a Physical Surface if there are groups."));
  }

  void read_edges(const Element &cell)
  {
    mesh.knows_shape = true;
    for (int edge = 0; edge < cell.n_corners; ++edge)
    {
      const std::size_t to = cell.nodes[(edge + 1) % cell.n_corners];
      const std::size_t *inner = cell.nodes + cell.n_corners + edge * (cell.order - 1);
      std::vector<Position<2>> along{in_plane(cell.nodes[edge])};
      for (int i = 0; i + 1 < cell.order; ++i)
        along.push_back(in_plane(inner[i]));
      along.push_back(in_plane(to));
      add_bend({{cell.nodes[edge], to}, bend_through_nodes(along)});
    }
  }

  void read_curves()
  {
    mesh.knows_shape = mesh.knows_shape || has_gmsh_geometry();
    for (CurveEdge &edge : edges_of_gmsh_curves())
    {
      for (Vector<2> &coefficient : edge.bend.coefficients)
        coefficient = scale * coefficient;
      add_bend(edge);
    }
  }

  void add_bend(const CurveEdge &edge)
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
        throw InputError(text(path,
                              ": the mesh must lie in a plane of constant z, but has nodes at ",
                              where(vertex_tags[0]), " and ", where(tag), "."));
  }

  void read_groups()
  {
    gmsh::vectorpair groups;
    if (source.entities_are_groups)
      gmsh::model::getEntities(groups, 1);
    else
      gmsh::model::getPhysicalGroups(groups, 1);
    for (const auto &dim_and_number : groups)
    {
      const int number = dim_and_number.second;
      if (number == 0)
        continue;
      BoundaryGroup group{"", std::to_string(number)};
      gmsh::model::getPhysicalName(1, number, group.name);
      std::vector<int> curves{number};
      if (!source.entities_are_groups)
        gmsh::model::getEntitiesForPhysicalGroup(1, number, curves);
      mesh.idle_groups[group] = "it holds no edge";
      const auto read_edge = [&](const Element &edge)
      {
        const auto [a, b] =
            std::minmax(nodes.at(edge.nodes[0]).vertex, nodes.at(edge.nodes[1]).vertex);
        if (b != no_index)
          mesh.groups[{a, b}].insert(group);
        else
          mesh.idle_groups[group] = text("its edges touch no cell, as at ", where(edge.nodes[0]),
                                         ". Add its Curve Loop to the surface, as a hole");
      };
      for (const int curve : curves)
        for_each_element(1, curve, read_edge);
    }
    explain_other_groups();
  }

  void explain_other_groups()
  {
    const bool lost_groups = source.entities_are_groups && mesh.groups.empty();
    const std::string loss = "MSH 2 loses them when all elements are saved; MSH 4.1 keeps them";
    if (lost_groups && !source.named_groups.empty())
      mesh.warnings.push_back(text(path, " names groups, but no edge is in one. ", loss, "."));
    for (const BoundaryGroup &group : source.named_groups)
      mesh.idle_groups.emplace(group, lost_groups ? "no edge is in any group. " + loss
                                                  : "it holds no edge");

    for (const int dim : {0, 2})
    {
      gmsh::vectorpair groups;
      gmsh::model::getPhysicalGroups(groups, dim);
      for (const auto &group : groups)
      {
        std::string name;
        gmsh::model::getPhysicalName(dim, group.second, name);
        if (!name.empty())
          mesh.idle_groups.emplace(
              BoundaryGroup{name, ""},
              text("it is a Physical ", dim == 0 ? "Point" : "Surface", ", not a Physical Curve"));
      }
    }
  }

  std::string path;
  const GmshSource &source;
  double scale = 1;
  std::vector<double> coordinates;
  std::unordered_map<std::size_t, Node> nodes;
  std::vector<std::size_t> vertex_tags;
  RawMesh<2> mesh;
};
} // namespace

RawMesh<2> extract_gmsh_model(const GmshSource &source)
{
  return Extractor(source).extract();
}
} // namespace rdmood
