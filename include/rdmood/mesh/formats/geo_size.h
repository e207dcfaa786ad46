#pragma once

namespace rdmood
{
/// About how many simplices Gmsh would make of its current model, from far coarser trial meshes.
/// It errs on the low side, takes three seconds at most, and leaves the model as it is.
double estimate_cells_of_model(int dim);
} // namespace rdmood
