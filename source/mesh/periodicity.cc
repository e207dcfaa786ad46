#include <rdmood/base/place.h>
#include <rdmood/mesh/periodicity.h>

namespace rdmood
{
namespace
{
template <int dim>
void tie_direction(std::vector<MeshVertex<dim>> &vertices, const int direction,
                   const std::string &mesh_name)
{
  const auto by = [](const int d)
  { return [d](const auto &a, const auto &b) { return a.position[d] < b.position[d]; }; };
  const auto extremes = std::minmax_element(vertices.begin(), vertices.end(), by(direction));
  const std::array<double, 2> ends{extremes.first->position[direction],
                                   extremes.second->position[direction]};
  // Gmsh places the nodes of two equal curves alike to about 1e-11 of their length.
  const double tolerance = 1e-8 * (ends[1] - ends[0]);
  const int along = dim - 1 - direction;

  std::array<std::vector<MeshVertex<dim>>, 2> sides;
  for (int side = 0; side < 2; ++side)
  {
    std::copy_if(vertices.begin(), vertices.end(), std::back_inserter(sides[side]),
                 [&](const auto &vertex)
                 { return std::abs(vertex.position[direction] - ends[side]) <= tolerance; });
    std::sort(sides[side].begin(), sides[side].end(), by(along));
  }

  if (sides[0].size() < dim || sides[1].size() < dim)
    throw InputError(text("In ", mesh_name, ", there are no periodic sides in ", "xy"[direction],
                          ": the mesh only touches its bounding box, at ",
                          place(sides[sides[0].size() < dim ? 0 : 1][0].position), "."));

  const auto refuse = [&](const MeshVertex<dim> &lonely)
  {
    throw InputError(text("In ", mesh_name, ", the periodic sides in ", "xy"[direction],
                          " do not match: the vertex at ", place(lonely.position),
                          " has no partner. Use Gmsh's Periodic Curve."));
  };
  for (std::size_t i = 0; i < std::max(sides[0].size(), sides[1].size()); ++i)
  {
    if (i >= std::min(sides[0].size(), sides[1].size()))
      refuse(sides[i < sides[0].size() ? 0 : 1][i]);
    MeshVertex<dim> &lower = vertices[sides[0][i].id];
    MeshVertex<dim> &upper = vertices[sides[1][i].id];
    const double gap = upper.position[along] - lower.position[along];
    if (dim > 1 && std::abs(gap) > tolerance)
      refuse(gap > 0 ? lower : upper);

    // Twin faces must be exactly alike, or a uniform flow would not stay uniform.
    upper.position[along] = lower.position[along];
    lower.position[direction] = ends[0];
    upper.position[direction] = ends[1];
    upper.periodic_id = lower.periodic_id;
    upper.shift |= 1U << direction;
    lower.on_periodic_side = upper.on_periodic_side = true;
  }
}
} // namespace

template <int dim>
std::vector<MeshVertex<dim>> tie_periodic_vertices(const std::vector<Position<dim>> &positions,
                                                   const MeshSettings &settings)
{
  std::vector<MeshVertex<dim>> vertices;
  vertices.reserve(positions.size());
  for (GlobalIndex id = 0; id < positions.size(); ++id)
    vertices.push_back({id, id, positions[id], 0, false});
  for (int direction = 0; direction < dim; ++direction)
    if (settings.periodic[direction])
      tie_direction(vertices, direction, settings.name());
  return vertices;
}

template std::vector<MeshVertex<1>> tie_periodic_vertices(const std::vector<Position<1>> &,
                                                          const MeshSettings &);
template std::vector<MeshVertex<2>> tie_periodic_vertices(const std::vector<Position<2>> &,
                                                          const MeshSettings &);
} // namespace rdmood
