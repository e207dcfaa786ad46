#include <rdmood/base/instantiate.h>
#include <rdmood/mesh/box.h>
#include <rdmood/mesh/detail/geometry.h>

namespace rdmood
{
template <>
RawMesh<3> make_box(const MeshSettings &settings)
{
  MeshSettings plain = settings;
  plain.refinements = 0;
  plain.periodic = {};
  const CubeGrid grid(plain);
  const std::vector<int> &n = settings.cells;

  RawMesh<3> mesh;
  mesh.vertices.resize(std::size_t(n[0] + 1) * (n[1] + 1) * (n[2] + 1));
  for (int cube = 0; cube < n[0] * n[1] * n[2]; ++cube)
    for (const MeshCell<3> &cell :
         grid.cells({cube % n[0], cube / n[0] % n[1], cube / n[0] / n[1]}))
    {
      auto &corners = mesh.simplices.emplace_back();
      for (int v = 0; v <= 3; ++v)
      {
        corners[v] = cell.vertices[v].id;
        mesh.vertices[corners[v]] = cell.vertices[v].position;
        if (cell.patches[v] != no_patch)
          mesh.groups[face_ids(cell, v)] = {grid.sides[cell.patches[v]]};
      }
    }
  return mesh;
}

template <int dim>
std::unique_ptr<DistributedMesh<dim>> make_mesh(const MeshSettings &settings,
                                                const Communicator &communicator,
                                                const MeshReview &review, std::ostream *log)
{
  // It hears of a size again only if there is something new to say.
  const auto of_cells = [&](const MeshSize &size, const std::vector<std::string> &warnings)
  {
    if (review && (size.n_curved == 0 || !warnings.empty()))
      review(size.n_cells, warnings);
  };
  return Geometry<dim>(settings, communicator, of_cells, log).mesh(settings.refinements);
}

RDMOOD_INSTANTIATE_FUNCTION(make_mesh);
} // namespace rdmood
