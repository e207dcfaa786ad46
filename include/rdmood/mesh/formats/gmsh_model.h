#pragma once

#include <rdmood/mesh/mesh_settings.h>
#include <rdmood/mesh/raw_mesh.h>

namespace rdmood
{
/// Where Gmsh's current model came from.
struct GmshSource
{
  std::string path;
  bool is_script = false;

  /// MSH 2 gives each element its own group, and converters put all elements in one entity.
  bool entities_are_groups = false;

  /// The groups of boundaries that the file names, whether or not they hold anything.
  std::set<BoundaryGroup> named_groups;
  ShapeRules shape_rules = ShapeRules::second;
  /// By number, the members of a script's groups of boundaries before meshing. Gmsh then takes a
  /// compound curve's out, although the cells may still use them.
  std::map<int, std::vector<int>> first_members = {};
};

/// Copies the mesh that Gmsh would save of its current model.
template <int dim>
RawMesh<dim> extract_gmsh_model(const GmshSource &source);

/// 2 or 3. Throws an InputError for a mesh of surfaces in space.
int gmsh_model_dimension(const GmshSource &source);
} // namespace rdmood
