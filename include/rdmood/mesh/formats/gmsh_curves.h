#pragma once

#include <rdmood/mesh/bend.h>
#include <rdmood/mesh/mesh_settings.h>

#include <vector>

namespace rdmood
{
/// An edge between two of Gmsh's nodes.
template <int dim>
struct CurveEdge
{
  std::array<std::size_t, 2> nodes;
  Bend<dim> bend;
};

/// The edges on the curves of Gmsh's current model, but for straight lines and bare meshes.
template <int dim>
std::vector<CurveEdge<dim>> edges_of_gmsh_curves(ShapeRules rules = ShapeRules::second);

/// Whether the model has any curve that is more than a mesh.
bool has_gmsh_geometry();

/// How far the edge of a high-order element is from its chord, from its evenly spaced nodes.
template <int dim>
Vector<dim> offset_through_nodes(const std::vector<Position<dim>> &nodes, double t);

Bend<2> bend_through_nodes(const std::vector<Position<2>> &nodes);
} // namespace rdmood
