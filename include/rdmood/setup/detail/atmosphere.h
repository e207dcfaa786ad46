#pragma once

#include <rdmood/residual/source_terms.h>
#include <rdmood/setup/flow_formulas.h>

namespace rdmood
{
/// On all ranks: the atmosphere in an initial state, if it has one. That is the state itself if
/// the gravity of `formula` holds it everywhere. Or else it has the temperatures of a column far to
/// one side, which leaves a bubble or a charge out.
template <int dim>
typename SourceTerms<dim>::Atmosphere
find_atmosphere(const DistributedMesh<dim> &mesh, const FlowFormulas<dim> &initial,
                const typename SourceTerms<dim>::Term &formula);
} // namespace rdmood
