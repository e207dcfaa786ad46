#pragma once

#include <rdmood/mesh/coarse_mesh.h>

#include <unordered_map>

namespace rdmood
{
/// Gives shapes to the cells at bent boundary edges. A cell that would fold passes its bend on to
/// the cells behind it; if that fails, it stays straight, with a warning.
template <int dim>
void curve_cells(CoarseMesh<dim> &mesh, const Bends<dim> &bends, const Bulges &bulges,
                 const std::string &mesh_name, KnownConnectivity<dim> known = nullptr,
                 ShapeRules rules = ShapeRules::second);

/// The shapes of the curved cells, by their ids.
template <int dim>
using CellShapes = std::unordered_map<GlobalIndex, CellShape<dim>>;

/// Takes cells that were refined as if their parents were straight, and moves their vertices into
/// the parents' true shapes. Throws an InputError if one folds.
template <int dim>
CellShapes<dim> follow_shapes(std::vector<MeshCell<dim>> &cells,
                              const std::vector<CoarseShape<dim>> &parents, int refinements);

/// The same for cells that were bisected after those refinements.
template <int dim>
CellShapes<dim> follow_bisected_shapes(std::vector<MeshCell<dim>> &cells,
                                       const std::vector<CoarseShape<dim>> &parents,
                                       int refinements);
} // namespace rdmood
