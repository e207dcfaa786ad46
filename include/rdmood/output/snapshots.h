#pragma once

#include <rdmood/mood/cell_levels.h>
#include <rdmood/output/vtk_file.h>
#include <rdmood/space/projection.h>

#include <filesystem>

namespace rdmood
{
/// Writes the flow and the MOOD flags as the next file of a series, and updates solution.pvd.
template <int dim>
void write_snapshot(const std::filesystem::path &folder, std::vector<Snapshot> &series, double time,
                    const Space<dim> &space, const Gas<dim> &gas, const Field &state,
                    const CellLevels<dim> &levels);

/// Cuts solution.pvd back to `series`, and removes the files of later snapshots.
void rewind_series(const std::filesystem::path &folder, const std::vector<Snapshot> &series);
} // namespace rdmood
