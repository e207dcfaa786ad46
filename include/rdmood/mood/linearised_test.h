#pragma once

#include <rdmood/mood/cell_gradients.h>
#include <rdmood/mood/maximum_principle.h>

namespace rdmood
{
/// The paper's LSE. A cell is smooth if, at each vertex, the linear part of its gradient lies
/// among the mean gradients of the cells around that vertex.
template <int dim, int degree>
struct LinearisedTest
{
  static bool is_smooth(CellGradients<dim, degree> &gradients, const DetectorSettings &settings,
                        Index cell, Slots slots);
};
} // namespace rdmood
