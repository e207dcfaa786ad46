#pragma once

#include <rdmood/mesh/detail/bisection/trees.h>

namespace rdmood
{
/// Each rank takes one stretch of the leaves, along the curve through the roots. These are the
/// numbers of leaves before each rank but the first.
using Cuts = std::vector<double>;

/// Gives all ranks the same work. A leaf counts 1, and each root adds what all ranks say of it.
template <int dim>
Cuts balanced_cuts(const Bisection<dim> &bisection, const Trees<dim> &trees,
                   std::vector<double> extra_work);

/// Its ids count through the trees. Throws an InputError on all ranks if a curved cell folds.
template <int dim>
std::unique_ptr<DistributedMesh<dim>> leaf_mesh(const Bisection<dim> &bisection, Trees<dim> trees,
                                                const Cuts &cuts);
} // namespace rdmood
