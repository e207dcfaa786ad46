#pragma once

#include <rdmood/mesh/raw_mesh.h>

namespace rdmood
{
/// The corners of an element of any kind, in the order that Gmsh and VTK share.
using ElementCorners = std::vector<Index>;

/// The sides of a cell of a file, each as a walk round it, by the cell's own corner numbers.
const std::vector<std::vector<int>> &sides_of_element(int dim, std::size_t n_corners);

/// The simplices that a side may be cut into, by its own corner numbers. A quadrilateral has four.
const std::vector<std::vector<int>> &simplices_of_side(std::size_t n_corners);

/// Splits a hexahedron, a prism or a pyramid. A face's diagonal depends only on its corners'
/// places, so both its cells and its periodic images cut it alike. Throws an InputError if that
/// fails.
template <int dim>
void add_cell(RawMesh<dim> &mesh, const ElementCorners &corners, const std::string &path);

template <>
void add_cell(RawMesh<2> &mesh, const ElementCorners &corners, const std::string &path);
template <>
void add_cell(RawMesh<3> &mesh, const ElementCorners &corners, const std::string &path);

template <int dim>
void add_to_group(RawMesh<dim> &mesh, const ElementCorners &side, const BoundaryGroup &group);
} // namespace rdmood
