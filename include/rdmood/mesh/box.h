#pragma once

#include <rdmood/mesh/mesh_settings.h>
#include <rdmood/mesh/raw_mesh.h>

namespace rdmood
{
/// Intervals or rectangles, with the sides left, right, bottom and top.
template <int dim>
RawMesh<dim> make_box(const MeshSettings &settings);

template <>
RawMesh<1> make_box(const MeshSettings &settings);
template <>
RawMesh<2> make_box(const MeshSettings &settings);
} // namespace rdmood
