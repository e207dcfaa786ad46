#pragma once

#include <rdmood/physics/gas.h>
#include <rdmood/space/space.h>

namespace rdmood
{
/// How the state varies in a cell, relative to its own size or to its mean over the mesh.
struct Roughness
{
  /// The change along an edge by which the cell's gradient differs from the mean one at its
  /// vertices. In smooth flow it falls as the error does.
  double kink;

  /// The range of the control values.
  double range;
};

/// Of each own cell.
template <int dim>
std::vector<Roughness> roughness(const Space<dim> &space, const FieldOf<dim> &state);
} // namespace rdmood
