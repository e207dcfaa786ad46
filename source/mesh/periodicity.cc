#include <rdmood/base/place.h>
#include <rdmood/mesh/periodicity.h>

#include <algorithm>
#include <utility>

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
Sides mismatch(const int direction, const Position<dim> &lonely, const char *kind = "vertex")
{
  return {{},
          text("the periodic sides in ", "xyz"[direction], " do not match: the ", kind, " at ",
               place(lonely), " has no partner. Use Gmsh's Periodic ", gmsh_entities[dim - 1],
               ", with a translation along ", "xyz"[direction])};
}

template <int dim>
Vector<dim> across(Vector<dim> vector, const int direction)
{
  vector[direction] = 0;
  return vector;
}

/// The vertices on one side of the bounding box, by their height on a slope across it.
template <int dim>
using BoxSide = std::multimap<double, MeshVertex<dim>>;

/// Takes from a side the vertex that lies opposite a position, if there is one.
template <int dim>
std::optional<GlobalIndex> take_partner(BoxSide<dim> &side, const Position<dim> &position,
                                        const int direction, const double tolerance)
{
  const double height = dot(across(position, direction), slant<dim>);
  const auto last = side.upper_bound(height + tolerance);
  for (auto near = side.lower_bound(height - tolerance); near != last; ++near)
    if (norm(across(near->second.position - position, direction)) <= tolerance)
      return side.extract(near).mapped().id;
  return std::nullopt;
}

/// Sides with the same vertices can still be cut into other triangles. Null if they are not.
template <int dim>
const OuterFace<dim> *lonely_face(const OuterFaces<dim> &faces,
                                  const std::map<GlobalIndex, GlobalIndex> &images)
{
  std::map<GlobalIndex, GlobalIndex> upper;
  for (const auto &image : images)
    upper[image.second] = image.second;
  std::map<std::set<GlobalIndex>, const OuterFace<dim> *> lonely;
  for (const OuterFace<dim> &face : faces)
    for (const auto *side : {&images, &std::as_const(upper)})
    {
      std::set<GlobalIndex> key;
      for (const Index vertex : face.vertices)
        if (const auto image = side->find(vertex); image != side->end())
          key.insert(image->second);
      if (key.size() == dim && lonely.erase(key) == 0)
        lonely[key] = &face;
    }
  return lonely.empty() ? nullptr : lonely.begin()->second;
}

/// Moves the vertices exactly onto the box's sides, if they match.
template <int dim>
Sides box_sides(std::vector<MeshVertex<dim>> &vertices, const OuterFaces<dim> &faces,
                const int direction, const std::array<double, 2> &ends)
{
  const double tolerance = matching_share * (ends[1] - ends[0]);
  std::array<BoxSide<dim>, 2> sides;
  for (const MeshVertex<dim> &vertex : vertices)
    for (int side = 0; side < 2; ++side)
      if (std::abs(vertex.position[direction] - ends[side]) <= tolerance)
        sides[side].emplace(dot(across(vertex.position, direction), slant<dim>), vertex);
  if (sides[0].size() < dim || sides[1].size() < dim)
    return {{},
            text("there are no periodic sides in ", "xyz"[direction],
                 ": no shift along it lays two sides on each other, "
                 "and the mesh only touches its bounding box, at ",
                 place(sides[sides[0].size() < dim ? 0 : 1].begin()->second.position))};

  Sides found;
  BoxSide<dim> lonely;
  for (const auto &[height, lower] : sides[0])
    if (const auto upper = take_partner(sides[1], lower.position, direction, tolerance))
      found.images[lower.id] = *upper;
    else
      lonely.emplace(height, lower);
  lonely.merge(sides[1]);
  if (!lonely.empty())
    return mismatch(direction, lonely.begin()->second.position);
  if (const OuterFace<dim> *face = dim == 3 ? lonely_face(faces, found.images) : nullptr)
    return mismatch(direction, face->centre, "face");
  for (const auto &[lower, upper] : found.images)
  {
    vertices[lower].position[direction] = ends[0];
    vertices[upper].position[direction] = ends[1];
  }
  return found;
}

/// For each vertex of a face, that of another; nothing unless the two are alike, back to back.
template <int dim>
std::optional<std::array<Index, dim>>
facing_vertices(const OuterFace<dim> &face, const OuterFace<dim> &other, const double tolerance)
{
  std::array<Index, dim> facing{};
  for (int v = 0; v < dim; ++v)
  {
    const auto spoke = std::find_if(other.spokes.begin(), other.spokes.end(),
                                    [&](const Vector<dim> &candidate)
                                    { return norm(candidate - face.spokes[v]) <= tolerance; });
    if (spoke == other.spokes.end() || dot(face.outer_normal, other.outer_normal) > 0)
      return std::nullopt;
    facing[v] = other.vertices[spoke - other.spokes.begin()];
  }
  return facing;
}

/// The shift along a direction that lays the greatest measure of faces on others; zero if none.
template <int dim>
double likeliest_period(OuterFaces<dim> faces, const int direction, const double tolerance)
{
  const auto height = [&](const OuterFace<dim> &face)
  { return dot(across(face.centre, direction), slant<dim>); };
  std::sort(faces.begin(), faces.end(),
            [&](const auto &a, const auto &b) { return height(a) < height(b); });
  std::map<double, double> measures;
  for (auto a = faces.begin(); a != faces.end(); ++a)
    for (auto b = a + 1; a->reach * std::abs(a->outer_normal[direction]) > tolerance &&
                         b != faces.end() && height(*b) - height(*a) <= tolerance;
         ++b)
    {
      const Vector<dim> gap = b->centre - a->centre;
      const double period = (a->outer_normal[direction] < 0 ? 1 : -1) * gap[direction];
      if (norm(across(gap, direction)) > tolerance || !facing_vertices(*a, *b, tolerance) ||
          period <= tolerance)
        continue;
      const auto known = measures.lower_bound(period - tolerance);
      const bool is_known = known != measures.end() && known->first <= period + tolerance;
      measures[is_known ? known->first : period] += a->measure;
    }
  const auto best =
      std::max_element(measures.begin(), measures.end(),
                       [](const auto &a, const auto &b) { return a.second < b.second; });
  return best == measures.end() ? 0 : best->first;
}

/// Moves the upper vertices exactly a period from the lower ones. Finds nothing, and no problem,
/// unless whole groups match.
template <int dim>
Sides shifted_sides(std::vector<MeshVertex<dim>> &vertices, const OuterFaces<dim> &faces,
                    const int direction, const double tolerance)
{
  Vector<dim> shift{};
  shift[direction] = likeliest_period(faces, direction, tolerance);
  if (shift[direction] == 0)
    return {};

  // Faces that lie roughly on each other were meant to be joined too.
  Sides found;
  std::set<const OuterFace<dim> *> joined;
  std::vector<const OuterFace<dim> *> near_misses;
  for_each_contact(faces, shift, 0.01,
                   [&](const OuterFace<dim> &lower, const OuterFace<dim> &upper)
                   {
                     const auto facing = facing_vertices(lower, upper, tolerance);
                     if (facing && norm(upper.centre - lower.centre - shift) <= 2 * tolerance)
                     {
                       joined.insert({&lower, &upper});
                       for (int v = 0; v < dim; ++v)
                         found.images[lower.vertices[v]] = (*facing)[v];
                     }
                     else if (dot(lower.outer_normal, upper.outer_normal) < -0.99)
                       near_misses.push_back(&lower);
                   });
  for (const OuterFace<dim> *lower : near_misses)
    for (const Index corner : lower->vertices)
      if (found.images.count(corner) == 0)
        return mismatch(direction, vertices[corner].position);
  for (const OuterFace<dim> *lower : near_misses)
    if (dim == 3 && joined.count(lower) == 0)
      return mismatch(direction, lower->centre, "face");

  std::set<Patch> joined_patches;
  for (const OuterFace<dim> *face : joined)
    joined_patches.insert(face->patch);
  for (const OuterFace<dim> &face : faces)
    if (!face.patch.empty() && joined.count(&face) == 0 && joined_patches.count(face.patch) > 0)
      return {};
  for (const auto &[lower, upper] : found.images)
    vertices[upper].position[direction] = vertices[lower].position[direction] + shift[direction];
  return found;
}

template <int dim>
void tie_direction(std::vector<MeshVertex<dim>> &vertices, const OuterFaces<dim> &faces,
                   const int direction, const MeshSettings &settings)
{
  const auto [low, high] = std::minmax_element(
      vertices.begin(), vertices.end(),
      [&](const auto &a, const auto &b) { return a.position[direction] < b.position[direction]; });
  const std::array<double, 2> ends{low->position[direction], high->position[direction]};

  Sides sides = box_sides(vertices, faces, direction, ends);
  if (sides.images.empty())
  {
    // A blade without thickness has matching sides too.
    OuterFaces<dim> free_faces;
    for (const OuterFace<dim> &face : faces)
      if (!settings.has_condition ||
          std::none_of(face.patch.begin(), face.patch.end(), settings.has_condition))
        free_faces.push_back(face);
    Sides shifted =
        shifted_sides(vertices, free_faces, direction, matching_share * (ends[1] - ends[0]));
    if (!shifted.images.empty() || !shifted.problem.empty())
      sides = std::move(shifted);
  }
  if (sides.images.empty())
    throw InputError(text("In ", settings.name(), ", ", sides.problem, "."));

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
                                                   const OuterFaces<dim> &faces)
{
  std::vector<MeshVertex<dim>> vertices;
  vertices.reserve(positions.size());
  for (GlobalIndex id = 0; id < positions.size(); ++id)
    vertices.push_back({id, id, positions[id], 0, false});

  for (int direction = 0; direction < dim; ++direction)
    if (settings.periodic[direction])
      tie_direction(vertices, faces, direction, settings);
  return vertices;
}

RDMOOD_INSTANTIATE_FUNCTION(tie_periodic_vertices);
} // namespace rdmood
