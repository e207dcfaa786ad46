#include <rdmood/mesh/connectivity.h>
#include <rdmood/mesh/outer_faces.h>

namespace rdmood
{
std::vector<OuterFace> outer_faces(const std::vector<MeshCell<2>> &cells, const RawMesh<2> &raw)
{
  const Connectivity<2> connectivity(cells);
  std::vector<OuterFace> faces;
  for (Index c = 0; c < cells.size(); ++c)
    for (int face = 0; face <= 2; ++face)
      if (connectivity.twins(cells, {c, face}).empty())
      {
        const Index from = cells[c].vertices[face_vertex(2, face, 0)].id;
        const Index to = cells[c].vertices[face_vertex(2, face, 1)].id;
        const auto groups = raw.groups.find({std::min(from, to), std::max(from, to)});
        faces.push_back({{from, to},
                         cells[c].face_centre(face),
                         0.5 * (raw.vertices[to] - raw.vertices[from]),
                         groups == raw.groups.end() ? Patch() : groups->second});
      }
  return faces;
}

void for_each_contact(const std::vector<OuterFace> &faces, const Vector<2> &shift,
                      const double tolerance,
                      const std::function<void(const OuterFace &, const OuterFace &)> &visit)
{
  std::multimap<double, const OuterFace *> sorted;
  for (const OuterFace &face : faces)
    sorted.emplace(dot(face.centre, slant), &face);
  for (const auto &entry : sorted)
  {
    const OuterFace &face = *entry.second;
    const double height = entry.first + dot(shift, slant);
    const double reach = norm(face.half);
    const auto last = sorted.upper_bound(height + reach);
    for (auto near = sorted.lower_bound(height - reach); near != last; ++near)
    {
      const Vector<2> gap = near->second->centre - face.centre - shift;
      if (near->second != &face && norm(gap) < reach &&
          std::abs(gap[0] * face.half[1] - gap[1] * face.half[0]) < 2 * tolerance * reach * reach)
        visit(face, *near->second);
    }
  }
}
} // namespace rdmood
