#pragma once

#include <rdmood/app/run.h>

namespace rdmood
{
/// Runs a case on `n_levels` meshes, each one refinement finer, in the subfolders level-N of its
/// output folder. Prints the density's errors and orders, and writes them to convergence.csv.
void study_convergence(ParameterFile file, int n_levels, const RunOptions &options,
                       const Communicator &communicator, std::ostream &log);
} // namespace rdmood
