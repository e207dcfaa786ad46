#include <rdmood/mesh/formats/gmsh_file.h>
#include <rdmood/mesh/formats/mesh_file.h>
#include <rdmood/mesh/formats/su2_file.h>

namespace rdmood
{
int mesh_file_dimension(const std::string &path)
{
  return is_su2_file(path) ? su2_file_dimension(path) : gmsh_file_dimension(path);
}

template <int dim>
RawMesh<dim> read_mesh_file(const std::string &path,
                            const std::function<void(double)> &before_meshing)
{
  return is_su2_file(path) ? read_su2_file<dim>(path) : read_gmsh_file<dim>(path, before_meshing);
}

template RawMesh<2> read_mesh_file(const std::string &, const std::function<void(double)> &);
template RawMesh<3> read_mesh_file(const std::string &, const std::function<void(double)> &);
} // namespace rdmood
