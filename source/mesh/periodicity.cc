#include <rdmood/base/place.h>
#include <rdmood/mesh/periodicity.h>

#include <algorithm>

namespace rdmood
{
namespace
{
/// Gmsh places the nodes of two equal curves alike to about 1e-11 of their length.
constexpr double matching_share = 1e-8;

/// Each vertex of the lower side with its image on the upper one; or why there are none.
struct Sides
{
  std::map<GlobalIndex, GlobalIndex> images;
  std::string problem;
};

template <int dim>
Sides mismatch(const int direction, const Position<dim> &lonely)
{
  return {{},
          text("the periodic sides in ", "xy"[direction], " do not match: the vertex at ",
               place(lonely),
               " has no partner. Use Gmsh's Periodic Curve, with a translation along ",
               "xy"[direction])};
}

/// Moves the vertices exactly onto the box's sides, if they match.
template <int dim>
Sides box_sides(std::vector<MeshVertex<dim>> &vertices, const int direction,
                const std::array<double, 2> &ends)
{
  const double tolerance = matching_share * (ends[1] - ends[0]);
  const int along = dim - 1 - direction;
  std::array<std::vector<MeshVertex<dim>>, 2> sides;
  for (int side = 0; side < 2; ++side)
  {
    std::copy_if(vertices.begin(), vertices.end(), std::back_inserter(sides[side]),
                 [&](const auto &vertex)
                 { return std::abs(vertex.position[direction] - ends[side]) <= tolerance; });
    std::sort(sides[side].begin(), sides[side].end(),
              [&](const auto &a, const auto &b) { return a.position[along] < b.position[along]; });
  }
  if (sides[0].size() < dim || sides[1].size() < dim)
    return {{},
            text("there are no periodic sides in ", "xy"[direction],
                 ": no shift along it lays two sides on each other, "
                 "and the mesh only touches its bounding box, at ",
                 place(sides[sides[0].size() < dim ? 0 : 1][0].position))};

  Sides found;
  for (std::size_t i = 0; i < std::max(sides[0].size(), sides[1].size()); ++i)
  {
    if (i >= std::min(sides[0].size(), sides[1].size()))
      return mismatch(direction, sides[i < sides[0].size() ? 0 : 1][i].position);
    const double gap = sides[1][i].position[along] - sides[0][i].position[along];
    if (dim > 1 && std::abs(gap) > tolerance)
      return mismatch(direction, sides[gap > 0 ? 0 : 1][i].position);
    found.images[sides[0][i].id] = sides[1][i].id;
  }
  for (int side = 0; side < 2; ++side)
    for (const MeshVertex<dim> &vertex : sides[side])
      vertices[vertex.id].position[direction] = ends[side];
  return found;
}

/// Whether the gas lies above a face, in a direction.
bool is_lower(const OuterFace &face, const int direction)
{
  return (direction == 0 ? -face.half[1] : face.half[0]) > 0;
}

/// The shift along a direction that lays the greatest length of faces on others; zero if none.
double likeliest_period(std::vector<OuterFace> faces, const int direction, const double tolerance)
{
  const int along = 1 - direction;
  std::sort(faces.begin(), faces.end(),
            [&](const auto &a, const auto &b) { return a.centre[along] < b.centre[along]; });
  std::map<double, double> lengths;
  for (auto a = faces.begin(); a != faces.end(); ++a)
    for (auto b = a + 1; std::abs(a->half[along]) > tolerance && b != faces.end() &&
                         b->centre[along] - a->centre[along] <= tolerance;
         ++b)
    {
      const double period =
          (is_lower(*a, direction) ? 1 : -1) * (b->centre[direction] - a->centre[direction]);
      if (norm(a->half + b->half) > tolerance || period <= tolerance)
        continue;
      const auto known = lengths.lower_bound(period - tolerance);
      lengths[known != lengths.end() && known->first <= period + tolerance ? known->first
                                                                           : period] +=
          norm(a->half);
    }
  const auto best =
      std::max_element(lengths.begin(), lengths.end(),
                       [](const auto &a, const auto &b) { return a.second < b.second; });
  return best == lengths.end() ? 0 : best->first;
}

/// Moves the upper vertices exactly a period from the lower ones. Finds nothing, and no problem,
/// unless whole groups match.
Sides shifted_sides(std::vector<MeshVertex<2>> &vertices, const std::vector<OuterFace> &faces,
                    const int direction, const double tolerance)
{
  Vector<2> shift{};
  shift[direction] = likeliest_period(faces, direction, tolerance);
  if (shift[direction] == 0)
    return {};

  // Faces that lie roughly on each other were meant to be joined too.
  Sides found;
  std::set<const OuterFace *> joined;
  std::vector<std::array<const OuterFace *, 2>> near_misses;
  for_each_contact(faces, shift, 0.01,
                   [&](const OuterFace &lower, const OuterFace &upper)
                   {
                     if (norm(upper.centre - lower.centre - shift) > 2 * tolerance ||
                         norm(lower.half + upper.half) > tolerance)
                       return near_misses.push_back({&lower, &upper});
                     joined.insert({&lower, &upper});
                     for (const int end : {0, 1})
                       found.images[lower.vertices[end]] = upper.vertices[1 - end];
                   });
  for (const auto &[lower, upper] : near_misses)
    for (const Index end : lower->vertices)
      if (found.images.count(end) == 0 &&
          dot(lower->half, upper->half) < -0.99 * norm(lower->half) * norm(upper->half))
        return mismatch(direction, vertices[end].position);

  std::set<Patch> joined_patches;
  for (const OuterFace *face : joined)
    joined_patches.insert(face->patch);
  for (const OuterFace &face : faces)
    if (!face.patch.empty() && joined.count(&face) == 0 && joined_patches.count(face.patch) > 0)
      return {};
  for (const auto &[lower, upper] : found.images)
    vertices[upper].position[direction] = vertices[lower].position[direction] + shift[direction];
  return found;
}

template <int dim>
void tie_direction(std::vector<MeshVertex<dim>> &vertices, const std::vector<OuterFace> &faces,
                   const int direction, const std::string &mesh_name)
{
  const auto [low, high] = std::minmax_element(
      vertices.begin(), vertices.end(),
      [&](const auto &a, const auto &b) { return a.position[direction] < b.position[direction]; });
  const std::array<double, 2> ends{low->position[direction], high->position[direction]};

  Sides sides = box_sides(vertices, direction, ends);
  if constexpr (dim == 2)
    if (sides.images.empty())
      if (Sides shifted =
              shifted_sides(vertices, faces, direction, matching_share * (ends[1] - ends[0]));
          !shifted.images.empty() || !shifted.problem.empty())
        sides = std::move(shifted);
  if (sides.images.empty())
    throw InputError(text("In ", mesh_name, ", ", sides.problem, "."));

  for (const auto &image : sides.images)
  {
    MeshVertex<dim> &lower = vertices[image.first];
    MeshVertex<dim> &upper = vertices[image.second];

    // Twin faces must be exactly alike, or a uniform flow would not stay uniform.
    for (int d = 0; d < dim; ++d)
      if (d != direction)
        upper.position[d] = lower.position[d];
    upper.periodic_id = lower.periodic_id;
    upper.shift |= 1U << direction;
    lower.on_periodic_side = upper.on_periodic_side = true;
  }
}
} // namespace

template <int dim>
std::vector<MeshVertex<dim>> tie_periodic_vertices(const std::vector<Position<dim>> &positions,
                                                   const MeshSettings &settings,
                                                   const std::vector<OuterFace> &faces)
{
  std::vector<MeshVertex<dim>> vertices;
  vertices.reserve(positions.size());
  for (GlobalIndex id = 0; id < positions.size(); ++id)
    vertices.push_back({id, id, positions[id], 0, false});

  // A blade without thickness has matching sides too.
  std::vector<OuterFace> free_faces;
  std::copy_if(faces.begin(), faces.end(), std::back_inserter(free_faces),
               [&](const OuterFace &face)
               {
                 return !settings.has_condition ||
                        std::none_of(face.patch.begin(), face.patch.end(), settings.has_condition);
               });
  for (int direction = 0; direction < dim; ++direction)
    if (settings.periodic[direction])
      tie_direction(vertices, free_faces, direction, settings.name());
  return vertices;
}

template std::vector<MeshVertex<1>> tie_periodic_vertices(const std::vector<Position<1>> &,
                                                          const MeshSettings &,
                                                          const std::vector<OuterFace> &);
template std::vector<MeshVertex<2>> tie_periodic_vertices(const std::vector<Position<2>> &,
                                                          const MeshSettings &,
                                                          const std::vector<OuterFace> &);
} // namespace rdmood
