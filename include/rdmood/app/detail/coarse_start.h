#pragma once

#include <rdmood/app/detail/discretisation.h>

#include <optional>

namespace rdmood
{
/// A steady flow for a refined mesh, from the meshes with fewer refinements. There a shock has few
/// cells to cross. Nothing if they are too coarse or do not converge, or once `must_stop` says so.
template <int dim>
std::optional<FieldOf<dim>> flow_from_coarser_meshes(const Geometry<dim> &geometry,
                                                     const Discretisation<dim> &problem,
                                                     const std::function<bool()> &must_stop);
} // namespace rdmood
