#include <rdmood/base/record.h>
#include <rdmood/mesh/curving/surface_shaper.h>
#include <rdmood/mesh/formats/detail/gmsh_compounds.h>
#include <rdmood/mesh/formats/file_cells.h>
#include <rdmood/mesh/formats/gmsh_curves.h>
#include <rdmood/mesh/formats/gmsh_elements.h>
#include <rdmood/mesh/formats/gmsh_surfaces.h>

#include <gmsh.h>

#include <algorithm>
#include <optional>

namespace rdmood
{
namespace
{
class ModelSurface
{
public:
  explicit ModelSurface(const int tag) : shape(2, tag)
  {
    for (const bool with_rim : {false, true})
    {
      std::vector<std::size_t> nodes;
      std::vector<double> coordinates;
      std::vector<double> values;
      gmsh::model::mesh::getNodes(nodes, coordinates, values, 2, tag, with_rim, true);
      for (std::size_t i = 0; i < std::min(nodes.size(), values.size() / 2); ++i)
        (with_rim ? anywhere : inside)[nodes[i]] = {values[2 * i], values[2 * i + 1]};
    }
  }

  /// The nearest point to one that is close to a triangle of this size, or else that point itself.
  Position<3> nearest(const Position<3> &target, const std::array<std::size_t, 3> &nodes,
                      const double size) const
  {
    // A node on a seam or a pole has several parameters, so those on the rim come last.
    Position<3> best = target;
    double least_distance = 0.5 * size;
    for (const auto *starts : {&inside, &anywhere})
    {
      for (const std::size_t node : nodes)
        if (const auto start = starts->find(node); start != starts->end())
        {
          const auto [point, has_arrived] = shape.descend(start->second, target, size);
          if (!(norm(point - target) < least_distance))
            continue;
          if (has_arrived)
            return point;
          least_distance = norm(point - target);
          best = point;
        }
      if (least_distance < 0.5 * size)
        break;
    }
    return best;
  }

private:
  GmshShape shape;
  std::map<std::size_t, GmshShape::Parameters> inside;
  std::map<std::size_t, GmshShape::Parameters> anywhere;
};

/// Nothing unless these nodes are three different vertices.
std::optional<Triangle> triangle_of(const std::array<std::size_t, 3> &tags, const GmshNodes &nodes)
{
  const Triangle t{nodes.vertex(tags[0]), nodes.vertex(tags[1]), nodes.vertex(tags[2])};
  if (std::count(t.begin(), t.end(), no_index) > 0 || t[0] == t[1] || t[1] == t[2] || t[2] == t[0])
    return std::nullopt;
  return t;
}

std::array<Position<3>, 3> corners_in(const RawMesh<3> &mesh, const Triangle &triangle)
{
  return {mesh.vertices[triangle[0]], mesh.vertices[triangle[1]], mesh.vertices[triangle[2]]};
}

bool is_plane(const std::array<Position<3>, 3> &corners, const SurfaceShaper::Surface &surface)
{
  const Vector<3> area = cross(corners[1] - corners[0], corners[2] - corners[0]);
  double height = 0;
  for (const FacePoint &at : {FacePoint{0.5, 0.3, 0.2}, {0.2, 0.5, 0.3}, {0.3, 0.2, 0.5}})
    height = std::max(height, std::abs(dot(surface(at, {}) - corners[0], area)) / norm(area));
  return height < 1e-9 * std::sqrt(norm(area));
}

/// Whether all its nodes lie on its edges, although its order asks for more.
bool is_incomplete(const GmshElement &cell)
{
  const int n_edges =
      cell.n_corners + static_cast<int>(sides_of_element(3, cell.n_corners).size()) - 2;
  return cell.order > 2 && cell.n_nodes == cell.n_corners + n_edges * (cell.order - 1);
}

Position<3> reference_node(const GmshElement &cell, const int node)
{
  return to_vector<3>(cell.reference_nodes + 3L * node);
}

/// A side of an incomplete cell, blended from its edges. Gmsh's own map of it is not even exact for
/// a parabola.
class BlendedSide
{
public:
  BlendedSide(const GmshElement &cell, const std::vector<int> &side, const GmshNodes &nodes)
      : side(side)
  {
    for (std::size_t i = 0; i < side.size(); ++i)
    {
      const int to = side[(i + 1) % side.size()];
      std::vector<Position<3>> &edge = edges.emplace_back(cell.order + 1);
      for (int step = 0; step <= cell.order; ++step)
      {
        const Position<3> wanted =
            reference_node(cell, side[i]) +
            double(step) / cell.order * (reference_node(cell, to) - reference_node(cell, side[i]));
        int node = 0;
        while (node + 1 < cell.n_nodes && norm(reference_node(cell, node) - wanted) > 1e-6)
          ++node;
        edge[step] = nodes.position(cell.nodes[node]);
      }
    }
  }

  /// At a point of a triangle between these corners of the cell.
  Position<3> operator()(const std::array<int, 3> &corners, const FacePoint &at) const
  {
    std::array<double, 4> shares{};
    for (int v = 0; v < 3; ++v)
      shares[std::find(side.begin(), side.end(), corners[v]) - side.begin()] = at[v];
    if (side.size() == 4)
    {
      const double u = shares[1] + shares[2];
      const double v = shares[2] + shares[3];
      shares = {(1 - u) * (1 - v), u * (1 - v), u * v, (1 - u) * v};
    }

    Position<3> point = edges[0][0];
    for (std::size_t i = 0; i < side.size(); ++i)
    {
      const double from = shares[i];
      const double to = shares[(i + 1) % side.size()];
      point += from * (edges[i][0] - edges[0][0]);
      // Coons's patch in a quadrilateral; in a triangle, as a Bend fades.
      const double t = side.size() == 4 ? to / (from + to) : 0.5 * (1 + to - from);
      if (from > 0 && to > 0)
        point += (side.size() == 4 ? from + to : from * to / (t * (1 - t))) *
                 offset_through_nodes(edges[i], t);
    }
    return point;
  }

private:
  const std::vector<int> &side;
  std::vector<std::vector<Position<3>>> edges;
};

/// Gmsh's own map of a high-order cell. All cells of a type are asked for the same few points.
class ElementMaps
{
public:
  Position<3> operator()(const GmshElement &cell, const std::array<int, 3> &corners,
                         const FacePoint &at, const GmshNodes &nodes)
  {
    std::vector<double> reference(3, 0);
    for (int v = 0; v < 3; ++v)
      for (int d = 0; d < 3; ++d)
        reference[d] += at[v] * reference_node(cell, corners[v])[d];
    std::vector<double> &weights = bases[{cell.type, reference}];
    int n_components = 0;
    int n_orientations = 0;
    if (weights.empty())
      gmsh::model::mesh::getBasisFunctions(cell.type, reference, "Lagrange", n_components, weights,
                                           n_orientations);
    const Position<3> origin = nodes.position(cell.nodes[0]);
    Vector<3> sum{};
    for (int i = 1; i < cell.n_nodes; ++i)
      sum += weights.at(i) * (nodes.position(cell.nodes[i]) - origin);
    return origin + sum;
  }

private:
  std::map<std::pair<int, std::vector<double>>, std::vector<double>> bases;
};
} // namespace

void follow_high_order_cells(RawMesh<3> &mesh, const std::set<int> &volumes, const GmshNodes &nodes)
{
  std::set<Triangle> outer;
  for (const auto &corners : mesh.simplices)
    for (const std::vector<int> &side : sides_of_element(3, 4))
    {
      Triangle face{corners[side[0]], corners[side[1]], corners[side[2]]};
      std::sort(face.begin(), face.end());
      if (outer.erase(face) == 0)
        outer.insert(face);
    }

  SurfaceShaper shaper(mesh.bends, mesh.bulges);
  ElementMaps maps;
  const auto follow = [&](const GmshElement &cell)
  {
    for (const std::vector<int> &side : sides_of_element(3, cell.n_corners))
      for (const std::vector<int> &part : simplices_of_side(side.size()))
      {
        std::array<int, 3> corners{side[part[0]], side[part[1]], side[part[2]]};
        std::sort(corners.begin(), corners.end(),
                  [&](const int a, const int b)
                  { return nodes.vertex(cell.nodes[a]) < nodes.vertex(cell.nodes[b]); });
        const auto face = triangle_of(
            {cell.nodes[corners[0]], cell.nodes[corners[1]], cell.nodes[corners[2]]}, nodes);
        if (!face || outer.count(*face) == 0)
          continue;
        std::optional<BlendedSide> blend;
        if (is_incomplete(cell))
          blend.emplace(cell, side, nodes);
        const auto surface = [&](const FacePoint &at, const Position<3> & /*guess*/)
        { return blend ? (*blend)(corners, at) : maps(cell, corners, at, nodes); };

        // The map bends the diagonals of a plane quadrilateral too, unless it is a parallelogram.
        if (side.size() == 4 && is_plane(corners_in(mesh, *face), surface))
          for (const int first : {0, 1})
            shaper.keep(nodes.vertex(cell.nodes[side[first]]),
                        nodes.vertex(cell.nodes[side[first + 2]]));
        shaper.shape(*face, corners_in(mesh, *face), surface);
      }
  };
  for (const int volume : volumes)
    for_each_gmsh_element(3, volume, follow);
}

void follow_model_surfaces(RawMesh<3> &mesh, const GmshNodes &nodes, const GmshCompounds *compounds)
{
  SurfaceShaper shaper(mesh.bends, mesh.bulges);
  for_each_gmsh_element(1, -1,
                        [&](const GmshElement &edge)
                        { shaper.keep(nodes.vertex(edge.nodes[0]), nodes.vertex(edge.nodes[1])); });

  gmsh::vectorpair surfaces;
  gmsh::model::getEntities(surfaces, 2);
  for (const auto &entity : surfaces)
  {
    std::optional<ModelSurface> surface;
    if (compounds == nullptr || compounds->holders.count(entity.second) == 0)
    {
      if (gmsh_type(2, entity.second) == "Plane" || is_bare_mesh(2, entity.second))
        continue;
      surface.emplace(entity.second);
    }
    const auto follow = [&](const GmshElement &side)
    {
      for (const std::vector<int> &part : simplices_of_side(side.n_corners))
      {
        const std::array tags{side.nodes[part[0]], side.nodes[part[1]], side.nodes[part[2]]};
        const auto face = triangle_of(tags, nodes);
        if (!face)
          continue;
        const auto corners = corners_in(mesh, *face);
        const double size = std::max(norm(corners[1] - corners[0]), norm(corners[2] - corners[0]));
        shaper.shape(*face, corners,
                     [&](const FacePoint & /*at*/, const Position<3> &guess)
                     {
                       return surface ? nodes.scale * surface->nearest((1 / nodes.scale) * guess,
                                                                       tags, size / nodes.scale)
                                      : compounds->nearest(guess, size);
                     });
      }
    };
    for_each_gmsh_element(2, entity.second, follow);
  }
}
} // namespace rdmood
