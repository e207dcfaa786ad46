#pragma once

#include <rdmood/mood/cell_levels.h>
#include <rdmood/residual/flow_values.h>

namespace rdmood
{
/// The paper's CAD and PAD, on marked primitives or on their minimum over a cell.
template <int dim>
RDMOOD_INLINE Reason inadmissibility(const RecordOf<dim> &primitives)
{
  if (primitives[0] > 0 && primitives[dim + 1] > 0)
    return Reason::none;
  return primitives[0] == not_finite ? Reason::not_finite : Reason::not_positive;
}
} // namespace rdmood
