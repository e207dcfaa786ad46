#include <rdmood/mesh/curving/surface_shaper.h>
#include <rdmood/mesh/formats/file_cells.h>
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
  explicit ModelSurface(const int tag) : tag(tag)
  {
    gmsh::model::getParametrizationBounds(2, tag, low, high);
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
  /// Gmsh's own search is slow, and near a sharp edge it can land on the other side.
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
          const auto [point, has_arrived] = descend(start->second, target, size);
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
  using Parameters = std::vector<double>;

  Position<3> at(const Parameters &parameters) const
  {
    std::vector<double> x;
    gmsh::model::getValue(2, tag, parameters, x);
    return {{x.at(0), x.at(1), x.at(2)}};
  }

  /// The Gauss-Newton method, with steps that are halved until they get closer.
  std::pair<Position<3>, bool> descend(Parameters place, const Position<3> &target,
                                       const double size) const
  {
    Position<3> point = at(place);
    for (int iteration = 0; iteration < 30; ++iteration)
    {
      std::vector<double> slopes;
      gmsh::model::getDerivative(2, tag, place, slopes);
      const Vector<3> u{{slopes.at(0), slopes.at(1), slopes.at(2)}};
      const Vector<3> v{{slopes.at(3), slopes.at(4), slopes.at(5)}};
      const Vector<3> miss = target - point;
      const double area = dot(u, u) * dot(v, v) - dot(u, v) * dot(u, v);
      const Vector<2> step{{(dot(v, v) * dot(u, miss) - dot(u, v) * dot(v, miss)) / area,
                            (dot(u, u) * dot(v, miss) - dot(u, v) * dot(u, miss)) / area}};
      const double length = norm(step[0] * u + step[1] * v);
      if (!std::isfinite(length))
        return {point, false};
      if (length < 1e-7 * size)
        return {point + step[0] * u + step[1] * v, true};

      for (double share = 1;; share /= 2)
      {
        if (share < 1e-3)
          return {point, false};
        const Parameters next{std::clamp(place[0] + share * step[0], low.at(0), high.at(0)),
                              std::clamp(place[1] + share * step[1], low.at(1), high.at(1))};
        if (const Position<3> moved = at(next); norm(moved - target) < norm(miss))
        {
          place = next;
          point = moved;
          break;
        }
      }
    }
    return {point, false};
  }

  int tag;
  Parameters low;
  Parameters high;
  std::map<std::size_t, Parameters> inside;
  std::map<std::size_t, Parameters> anywhere;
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
        reference[d] += at[v] * cell.reference_nodes[3 * corners[v] + d];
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
        const auto surface = [&](const FacePoint &at, const Position<3> & /*guess*/)
        { return maps(cell, corners, at, nodes); };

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

void follow_gmsh_surfaces(RawMesh<3> &mesh, const GmshNodes &nodes)
{
  SurfaceShaper shaper(mesh.bends, mesh.bulges);
  for_each_gmsh_element(1, -1,
                        [&](const GmshElement &edge)
                        { shaper.keep(nodes.vertex(edge.nodes[0]), nodes.vertex(edge.nodes[1])); });

  gmsh::vectorpair surfaces;
  gmsh::model::getEntities(surfaces, 2);
  for (const auto &entity : surfaces)
  {
    std::string type;
    gmsh::model::getType(2, entity.second, type);
    if (type == "Plane" || type == "Discrete surface" || type == "Partition surface")
      continue;
    const ModelSurface surface(entity.second);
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
                     [&](const FacePoint & /*at*/, const Position<3> &guess) {
                       return nodes.scale *
                              surface.nearest((1 / nodes.scale) * guess, tags, size / nodes.scale);
                     });
      }
    };
    for_each_gmsh_element(2, entity.second, follow);
  }
}
} // namespace rdmood
