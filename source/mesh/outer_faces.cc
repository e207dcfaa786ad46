#include <rdmood/mesh/outer_faces.h>

namespace rdmood
{
template <int dim>
OuterFaces<dim> outer_faces(const std::vector<MeshCell<dim>> &cells, const RawMesh<dim> &raw,
                            KnownConnectivity<dim> known)
{
  const auto connectivity = connectivity_of(cells, std::move(known));
  OuterFaces<dim> faces;
  for (Index c = 0; c < cells.size(); ++c)
    for (int f = 0; f <= dim; ++f)
      if (connectivity->twins(cells, {c, f}).empty())
      {
        const CellGeometry<dim> geometry(cells[c]);
        OuterFace<dim> &face = faces.emplace_back();
        face.centre = cells[c].face_centre(f);
        face.measure = geometry.face_measure(f);
        face.outer_normal = geometry.outer_normal(f);
        for (int i = 0; i < dim; ++i)
        {
          const int v = face_vertex(dim, f, i);
          const Vector<dim> gradient = geometry.gradient(v);
          face.vertices[i] = cells[c].vertices[v].id;
          face.spokes[i] = cells[c].vertices[v].position - face.centre;
          face.gradients[i] = gradient - dot(gradient, face.outer_normal) * face.outer_normal;
          face.reach = std::max(face.reach, norm(face.spokes[i]));
        }
        if (const auto groups = raw.groups.find(face_ids(cells[c], f)); groups != raw.groups.end())
          face.patch = groups->second;
      }
  return faces;
}

RDMOOD_INSTANTIATE_FUNCTION(outer_faces);
} // namespace rdmood
