#include <rdmood/mesh/formats/gmsh_elements.h>

#include <gmsh.h>

namespace rdmood
{
void for_each_gmsh_element(const int dim, const int entity,
                           const std::function<void(const GmshElement &)> &visit)
{
  std::vector<int> types;
  std::vector<std::vector<std::size_t>> tags;
  std::vector<std::vector<std::size_t>> nodes;
  gmsh::model::mesh::getElements(types, tags, nodes, dim, entity);
  for (std::size_t t = 0; t < types.size(); ++t)
  {
    std::string name;
    std::vector<double> reference_nodes;
    int element_dim = 0;
    GmshElement element{};
    element.type = types[t];
    gmsh::model::mesh::getElementProperties(types[t], name, element_dim, element.order,
                                            element.n_nodes, reference_nodes, element.n_corners);
    element.reference_nodes = reference_nodes.data();
    for (std::size_t first = 0; first < nodes[t].size(); first += element.n_nodes)
    {
      element.nodes = &nodes[t][first];
      visit(element);
    }
  }
}
} // namespace rdmood
