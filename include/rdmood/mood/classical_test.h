#pragma once

#include <rdmood/mood/cell_gradients.h>
#include <rdmood/mood/maximum_principle.h>

namespace rdmood
{
/// The paper's CSE, after Diot, Clain and Loubere. A cell is smooth if the curvatures around it
/// share a sign and differ by at most a factor of two. Curvature is the Laplacian, which is free
/// of the axes.
template <int dim, int degree>
struct ClassicalTest
{
  static bool is_smooth(CellGradients<dim, degree> &gradients, Index cell, Slots slots);
};
} // namespace rdmood
